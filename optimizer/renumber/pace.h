// SPDX-License-Identifier: MIT
/* Deals out the work of a search in slices, by steps or by the clock, and between slices reports
 * progress and notices cancellation. Only the calling thread ever runs the callbacks.
 *
 * A build is a series of jobs. Each has a budget of steps, and with a time limit a share of the
 * time too; it ends when either is used up. A job is a series of phases. */
#pragma once

#include "optimizer/racktree.h"

struct rt_pace {
    const struct rt_build_options *options;
    /* RT_OK until the build is cancelled or runs out of memory; nothing is dealt out after that. */
    rt_status status;
    int threads;

    double started, elapsed;
    /* The seconds that the jobs may use, which leaves some for finishing; 0 without a limit. */
    double seconds;
    double steps_per_second;

    /* The job in hand, as shares of the whole build, and how much of it is done. */
    double job_from, job_until, job_done;
    double job_steps, job_spent;
    double reported;
};

/* A stretch of a job. Each turn of rt_phase_next sets the fields of the next slice. */
struct rt_phase {
    struct rt_pace *pace;
    double job_from, job_until;
    double max_steps;

    /* The slice covers this part of the phase, within 0..1, in this many steps over all threads. */
    double from, to;
    uint64_t steps;
};

/* Starts the clock. */
void rt_pace_init(struct rt_pace *pace, const struct rt_build_options *options);

static inline bool rt_pace_is_timed(const struct rt_pace *pace)
{
    return pace->options->time_limit > 0;
}

/* Sets aside time for finishing, in proportion to how long setting up has taken. */
void rt_pace_end_setup(struct rt_pace *pace);

/* Reads the clock and reports `done`, a share of the whole build. False if it must stop. */
bool rt_pace_report(struct rt_pace *pace, double done);

/* Whether the job has time left, and no reason to stop. */
bool rt_pace_goes_on(struct rt_pace *pace);

/* Begins a job that lasts until the share `until` of the build. */
void rt_pace_begin_job(struct rt_pace *pace, double until, double steps);

/* About how many steps the whole of the job in hand will take. */
double rt_pace_expected_steps(const struct rt_pace *pace);

/* A phase that takes `share` of what is left of the job, in slices of at most `max_steps`. */
struct rt_phase rt_pace_phase(struct rt_pace *pace, double share, double max_steps);
bool rt_phase_next(struct rt_phase *phase);

/* Records RT_NO_MEMORY unless `allocated`, and returns `allocated`. */
static inline bool rt_pace_check_memory(struct rt_pace *pace, bool allocated)
{
    if (!allocated && pace->status == RT_OK)
        pace->status = RT_NO_MEMORY;
    return allocated;
}
