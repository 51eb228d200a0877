// SPDX-License-Identifier: MIT
#include "userspace/apps/build/tree_options.h"

#include "userspace/base/clock.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/stop.h"

#include <omp.h>

static double seconds_now(void *context)
{
    (void)context;
    return (double)clock_steady() / (double)SECOND;
}

static bool show_progress(void *context, double done)
{
    struct tree_options *options = context;
    /* Going backwards means that another build has begun. */
    if (done < options->done)
        options->progress = progress_begin(options->progress.label);
    options->done = done;
    progress_update(&options->progress, done);
    return !stop_requested();
}

void tree_options_refresh(struct tree_options *options)
{
    uint64_t available = memory_available();
    /* For reading and pricing, too. */
    if (options->build.threads > 0)
        omp_set_num_threads((int)options->build.threads);
    options->build.size = sizeof options->build;
    options->build.time_limit = (double)options->time_limit / (double)SECOND;
    options->build.clock = seconds_now;
    options->build.progress = show_progress;
    options->build.context = options;
    options->build.memory_limit = available > 0 ? available : 1;
    options->progress = progress_begin(
        options->shortcuts ? "shortcuts" : rt_algorithm_name(options->build.algorithm));
    options->done = 1;
}

int tree_build_failure(rt_status status, const struct rt_build_options *options, uint32_t racks,
                       const struct rt_build_report *report)
{
    const char *name = rt_algorithm_name(options->algorithm);
    const char *cure = rt_algorithm_can(options->algorithm, RT_CHOOSE_IDENTIFIERS)
                           ? "try --algo centroid, or fewer racks"
                           : "try --algo renumber";
    switch (status) {
    case RT_TOO_LARGE:
        return failure("%s on %u racks needs %s and %s is free: %s", name, racks,
                       number_bytes(report->memory_needed).text,
                       number_bytes(options->memory_limit).text, cure);
    case RT_NO_MEMORY:
        return failure("%s on %u racks ran out of memory: %s", name, racks, cure);
    case RT_TOO_FEW_CHANGES:
        return failure("found no tree for these %u racks and k = %u within %u link changes (each "
                       "new rack takes one): raise --max-changes",
                       racks, options->k, options->max_changes);
    default:
        return failure("%s on %u racks: %s", name, racks, rt_status_text(status));
    }
}
