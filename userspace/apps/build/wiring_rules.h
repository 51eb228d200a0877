// SPDX-License-Identifier: MIT
/* From --shortcuts, --objective, --ports, --keep and --without to the library's options. */
#pragma once

#include "userspace/apps/build/tree_options.h"
#include "userspace/formats/topology/ports_file.h"
#include "userspace/model/demand.h"
#include "userspace/model/wiring.h"

/* What those options say, by the names of racks. */
struct wiring_rules {
    const struct tree_options *options;
    struct port_list listed;
    struct link_list keep;
    struct names without;

    /* What the last wiring_rules_options points at. */
    uint32_t *ports;
    struct rt_link *kept;
};

/* Reads the files. Borrows `options`. Clear the rules even after a failure. */
int wiring_rules_read(struct wiring_rules *rules, const struct tree_options *options);
void wiring_rules_clear(struct wiring_rules *rules);

/* Reads --current, and takes k from it unless -k was given. */
int read_current_wiring(struct tree_options *options, struct wiring *current);

/* As demand_of_window. The racks of --ports are added too, and those of --without are not: their
 * traffic counts as (other). */
struct rt_demand *wiring_rules_demand(const struct wiring_rules *rules, const struct window *window,
                                      enum weight_kind weight, struct names *racks,
                                      struct traffic_split *split);

/* Fills in all but `current`, for a demand over `racks`; valid until the next call. Racks that
 * --ports does not list keep any unusual number of ports that they have in `before`, which may be
 * NULL. Fails if a rack of --keep is unknown, or one has too few ports for the algorithm. */
int wiring_rules_options(struct wiring_rules *rules, const struct names *racks,
                         const struct wiring *before, struct rt_wiring_options *options);

/* Names a graph that was built with `options`, and takes it over. It is not priced yet. */
struct wiring wiring_built(const struct rt_wiring_options *options, const struct names *racks,
                           enum weight_kind weight, struct rt_wiring *graph);

/* Reports why rt_build_wiring failed, with the rack and the cure, and returns -1. */
int wiring_build_failure(rt_status status, const struct rt_wiring_options *options,
                         const struct names *racks, const struct rt_wiring_report *report);
