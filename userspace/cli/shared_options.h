// SPDX-License-Identifier: MIT
/* The options that several commands have. */
#pragma once

#include "userspace/base/progress.h"
#include "userspace/cli/options.h"
#include "userspace/sources/files/input.h"

/* --racks and --group: fills a struct rack_options. */
extern const struct option_spec rack_option_specs[];

/* Those two, --window and --decap: fills a struct counting_options. */
extern const struct option_spec counting_option_specs[];

/* --filter, and --weight, which only commands that weigh pairs have: fill a struct input_options.
 */
extern const struct option_spec filter_option_specs[], weight_option_specs[];

/* The groups that say how to read an INPUT, for a struct input_options at `offset`. */
#define INPUT_OPTION_GROUPS(offset)                                                                \
    {counting_option_specs, (offset) + offsetof(struct input_options, counting)},                  \
        {table_option_specs, (offset) + offsetof(struct input_options, table)},                    \
    {                                                                                              \
        filter_option_specs, (offset)                                                              \
    }

/* Returns 0, or EXIT_USAGE for options that contradict each other. */
int counting_options_check(const struct counting_options *options);

struct tree_options {
    /* Filled in but for `current`; its callbacks show progress and honour a stop request. */
    struct rt_build_options build;
    const char *current_path;
    int64_t time_limit;
    bool k_given, algorithm_given;
    struct progress progress;
    double done;
};

/* -k, --algo, --routing-based, --current, --max-changes, --time-limit, --seed, --threads. */
extern const struct option_spec tree_option_specs[];

/* Completes `build` after parsing. Returns 0, or EXIT_USAGE for options that contradict. */
int tree_options_finish(struct tree_options *options);

/* Before a build: takes the memory that is free now as its limit, and restarts its progress. The
 * callbacks point at `options`, which must stay where it is. */
void tree_options_refresh(struct tree_options *options);

/* Reports why rt_build failed, with the cure, and returns -1. */
int tree_build_failure(rt_status status, const struct rt_build_options *options, uint32_t racks,
                       const struct rt_build_report *report);
