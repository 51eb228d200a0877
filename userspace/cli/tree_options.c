// SPDX-License-Identifier: MIT
/* The options that say what tree to build, and the messages for a build that fails. */
#include "userspace/base/clock.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/progress.h"
#include "userspace/base/stop.h"
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"

static const char *parse_algorithm(const struct option_spec *spec, const char *text, void *field)
{
    (void)spec;
    const char *names[16] = {0};
    for (unsigned i = 0; i + 1 < COUNT_OF(names); i++)
        names[i] = rt_algorithm_name((enum rt_algorithm)i);
    return option_choice(&(struct option_spec){.choices = names}, text, field);
}

#define TREE(field) offsetof(struct tree_options, field)

const struct option_spec tree_option_specs[] = {
    {"k", "K", "children a rack may have, 2 to 64; it needs k+1 ports", option_unsigned,
     TREE(build.k), 'k', "4", TREE(k_given), .least = RT_MIN_K, .most = RT_MAX_K},
    {"algo", "NAME",
     "dp is exact for the racks' identifiers; renumber also chooses them; uniform, centroid and "
     "full ignore the demand",
     parse_algorithm, TREE(build.algorithm), .fallback = "dp",
     .given_offset = TREE(algorithm_given)},
    {"routing-based", NULL, "with dp, put each rack's own identifier in its routing array",
     option_flag, .offset = TREE(build.routing_based)},
    {"current", "TOPOLOGY", "the wiring in force: topology JSON, or a two-column list of links",
     option_text, .offset = TREE(current_path)},
    {"max-changes", "N", "with dp or renumber, add plus remove at most this many links",
     option_unsigned, TREE(build.max_changes), .given_offset = TREE(build.limit_changes)},
    {"time-limit", "T",
     "search for this long with renumber or --max-changes; without it the search takes a fixed "
     "number of steps, and can be repeated",
     option_duration, .offset = TREE(time_limit)},
    {"seed", "S", "the seed of that search", option_uint64, TREE(build.seed), .fallback = "1"},
    {"threads", "N", "cores to use; all of them if not given", option_unsigned, TREE(build.threads),
     .most = 1024},
    {0},
};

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

int tree_options_finish(struct tree_options *options)
{
    struct rt_build_options *build = &options->build;
    const char *name = rt_algorithm_name(build->algorithm);
    if (build->routing_based && build->algorithm != RT_DP)
        return usage_error("--routing-based goes with --algo dp, not with %s", name);
    if (build->limit_changes && build->algorithm != RT_DP && build->algorithm != RT_RENUMBER)
        return usage_error("--max-changes goes with --algo dp or renumber, not with %s", name);

    build->size = sizeof *build;
    build->time_limit = (double)options->time_limit / (double)SECOND;
    build->clock = seconds_now;
    build->progress = show_progress;
    build->context = options;
    tree_options_refresh(options);
    return 0;
}

void tree_options_refresh(struct tree_options *options)
{
    uint64_t available = memory_available();
    options->build.memory_limit = available > 0 ? available : 1;
    options->progress = progress_begin(rt_algorithm_name(options->build.algorithm));
    options->done = 1;
}

int tree_build_failure(rt_status status, const struct rt_build_options *options, uint32_t racks,
                       const struct rt_build_report *report)
{
    const char *name = rt_algorithm_name(options->algorithm);
    const char *cure = options->algorithm == RT_RENUMBER ? "try --algo centroid, or fewer racks"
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
