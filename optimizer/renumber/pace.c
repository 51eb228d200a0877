// SPDX-License-Identifier: MIT
#include "optimizer/renumber/pace.h"

#include <math.h>
#include <omp.h>

/* A guess for one thread until a slice has been timed, low enough for a slow machine. */
static const double FIRST_STEPS_PER_SECOND = 1e8;
/* A slice that runs slower than the last overshoots by a part of its length, so keep it short. */
enum { MIN_SLICES_IN_TIME_LIMIT = 50 };

void rt_pace_init(struct rt_pace *pace, const struct rt_build_options *options)
{
    int threads = options->threads ? (int)fmin(options->threads, 1024) : omp_get_num_procs();
    *pace = (struct rt_pace){
        .options = options,
        .threads = threads,
        .seconds = options->time_limit,
        .steps_per_second = FIRST_STEPS_PER_SECOND * fmin(threads, omp_get_num_procs()),
    };
    if (rt_pace_is_timed(pace))
        pace->started = options->clock(options->context);
}

static void read_clock(struct rt_pace *pace)
{
    if (rt_pace_is_timed(pace))
        pace->elapsed = pace->options->clock(pace->options->context) - pace->started;
}

void rt_pace_end_setup(struct rt_pace *pace)
{
    read_clock(pace);
    pace->seconds = fmax(0, 0.98 * pace->options->time_limit - 3 * pace->elapsed);
}

bool rt_pace_report(struct rt_pace *pace, double done)
{
    const struct rt_build_options *options = pace->options;
    read_clock(pace);
    if (rt_pace_is_timed(pace))
        done = fmax(done, pace->elapsed / options->time_limit);
    pace->reported = fmin(1, fmax(pace->reported, done));
    if (pace->status == RT_OK && options->progress &&
        !options->progress(options->context, pace->reported))
        pace->status = RT_CANCELLED;
    return pace->status == RT_OK;
}

bool rt_pace_goes_on(struct rt_pace *pace)
{
    return rt_pace_report(pace, 0) &&
           (!rt_pace_is_timed(pace) || pace->elapsed < pace->job_until * pace->seconds);
}

void rt_pace_begin_job(struct rt_pace *pace, double until, double steps)
{
    read_clock(pace);
    double from = pace->reported;
    if (rt_pace_is_timed(pace))
        from = pace->elapsed < pace->seconds ? pace->elapsed / pace->seconds : 1;
    pace->job_from = fmin(from, until);
    pace->job_until = until;
    pace->job_steps = fmax(1, steps);
    pace->job_spent = pace->job_done = 0;
}

double rt_pace_expected_steps(const struct rt_pace *pace)
{
    if (!rt_pace_is_timed(pace))
        return pace->job_steps;
    double seconds = (pace->job_until - pace->job_from) * pace->seconds;
    return fmin(pace->job_steps, seconds * pace->steps_per_second);
}

static void update_job(struct rt_pace *pace)
{
    double span = pace->job_until - pace->job_from;
    pace->job_done = pace->job_spent / pace->job_steps;
    rt_pace_report(pace, pace->job_from + span * fmin(1, pace->job_done));
    if (!rt_pace_is_timed(pace))
        return;
    double used = pace->elapsed - pace->job_from * pace->seconds, given = span * pace->seconds;
    pace->job_done = fmax(pace->job_done, used < given ? used / given : 1);
}

struct rt_phase rt_pace_phase(struct rt_pace *pace, double share, double max_steps)
{
    update_job(pace);
    return (struct rt_phase){
        .pace = pace,
        .job_from = pace->job_done,
        .job_until = pace->job_done + share * (1 - pace->job_done),
        .max_steps = max_steps,
    };
}

bool rt_phase_next(struct rt_phase *phase)
{
    struct rt_pace *pace = phase->pace;
    double before = pace->elapsed;
    pace->job_spent += (double)phase->steps;
    update_job(pace);
    if (phase->steps > 0 && pace->elapsed > before)
        pace->steps_per_second = (double)phase->steps / (pace->elapsed - before);
    if (pace->status != RT_OK || phase->to >= 1 || pace->job_done >= phase->job_until)
        return false;

    double span = phase->job_until - phase->job_from;
    double whole = span * rt_pace_expected_steps(pace), steps = phase->max_steps;
    if (rt_pace_is_timed(pace))
        steps = fmin(steps, pace->seconds * pace->steps_per_second / MIN_SLICES_IN_TIME_LIMIT);
    phase->from = (pace->job_done - phase->job_from) / span;
    phase->to = phase->from + steps / whole;
    if (!(phase->to < 1)) {
        phase->to = 1;
        steps = (1 - phase->from) * whole;
    }
    phase->steps = (uint64_t)steps + 1;
    return true;
}
