// SPDX-License-Identifier: MIT
/* The options that several commands have. */
#pragma once

#include "userspace/apps/build/tree_options.h"
#include "userspace/cli/options.h"
#include "userspace/formats/flows/input_options.h"
#include "userspace/sources/live/capture_options.h"
#include "userspace/sources/prometheus/prometheus.h"

/* Headings of --help that several tables share. */
#define COUNTING_HEADING "Counting traffic"
#define WIRING_HEADING "Choosing the wiring"
#define METRICS_HEADING "Serving metrics"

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

/* Each fills the struct of its name. */
extern const struct option_spec table_option_specs[], tree_option_specs[], report_option_specs[],
    capture_option_specs[], prometheus_option_specs[], listen_option_specs[];

/* --shortcuts and what goes with it: fills more of a struct tree_options. */
extern const struct option_spec wiring_option_specs[];

/* These return 0, or EXIT_USAGE for options that do not go together. */
int counting_options_check(const struct counting_options *options);
int tree_options_check(const struct tree_options *options);
int prometheus_options_check(const struct prometheus_options *options);
int capture_options_check(const struct capture_options *options,
                          const struct counting_options *counting);
