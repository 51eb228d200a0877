// SPDX-License-Identifier: MIT
/* Part of racktree.h: building a wiring that uses every port. */
#pragma once

#include "build.h"
#include "wiring.h"

/* The most racks that can be given shortcuts. Pricing a wiring takes racks² steps. */
#define RT_MAX_SHORTCUT_RACKS 50000

enum rt_objective {
    RT_HOPS, /* the fewest hops */
    RT_LOAD, /* the lightest busiest link, and within 1% of that the fewest hops */
};

/* "hops", "load"; NULL past the last objective. */
RT_API const char *rt_objective_name(enum rt_objective objective);

/* Set `size` to sizeof the struct, so that it can grow. Zero is the default of all but `build`. */
struct rt_wiring_options {
    size_t size;
    /* How the tree is built. Its limits, seed, threads and callbacks hold for the whole wiring. */
    const struct rt_build_options *build;

    /* The wiring in force, over the first racks of the demand or all of them; if NULL, the tree
     * `build->current`. It is preferred among equals, and `max_changes` counts all of its links. */
    const struct rt_wiring *current;

    /* Without this the wiring is rt_build's bare tree, and `objective`, `ports` and `keep` must be
     * zero. With it the tree's free ports are linked too, or under RT_RENUMBER every link is free.
     * No link is a bridge where the ports and `max_changes` allow that.
     *
     * Under `limit_changes` the tree inside may be the current one instead of RT_DP's. */
    bool shortcuts;
    enum rt_objective objective;
    /* For each rack of the demand; NULL is k + 1 for all. */
    const uint32_t *ports;
    /* Links that the wiring must have, a parallel one as often as it is listed. */
    const struct rt_link *keep;
    size_t keep_count;

    /* Multiplies the steps that the search for shortcuts takes without a time limit; 0 is 1. At 1,
     * a hundred racks take about two seconds of one core. 0.02 will do for a few changes. */
    double effort;
};

/* Set `size` to sizeof the struct; the rest is filled in, on failure too. */
struct rt_wiring_report {
    size_t size;
    /* As in rt_build_report. The first three speak of the tree inside, taken alone. */
    enum rt_optimality optimality;
    bool weights_rounded;
    rt_weight rounding_slack;
    uint64_t memory_needed;

    /* The rack at fault, or RT_NONE, and the ports that would cure it.
     *
     * RT_TOO_FEW_PORTS: under RT_RENUMBER, `rack` cannot be connected to the others unless it has
     * `ports_needed`; otherwise its links in the tree take that many.
     * RT_CANNOT_KEEP: the kept `link` does not fit at `rack`, whose kept links take `ports_needed`
     * together with its `tree_links`. If the link's ends are RT_NONE, the kept links fit, but leave
     * no port by which to connect `rack` to the others. */
    uint32_t rack, ports_needed, tree_links;
    struct rt_link link;
    /* RT_TOO_FEW_CHANGES with shortcuts: a `max_changes` that would do. */
    uint32_t changes_needed;
};

/* Builds a wiring over the racks of `demand`. `report` may be NULL. Shortcuts for more than
 * RT_MAX_SHORTCUT_RACKS are RT_INVALID. */
RT_API rt_status rt_build_wiring(const struct rt_demand *demand,
                                 const struct rt_wiring_options *options, struct rt_wiring **wiring,
                                 struct rt_wiring_report *report);

/* Makes the current wiring obey `options` with few changes and no search, whatever `max_changes`
 * is. New racks are joined, and spliced into links where every port is taken. It gains no bridge
 * if it had none and the ports allow. RT_INVALID without `shortcuts` or a current wiring. */
RT_API rt_status rt_fit_wiring(const struct rt_demand *demand,
                               const struct rt_wiring_options *options, struct rt_wiring **wiring,
                               struct rt_wiring_report *report);

/* A baseline: random links on all the ports, connected. `ports` may be NULL for k + 1 each. */
RT_API rt_status rt_wiring_random(uint32_t racks, unsigned k, const uint32_t *ports, uint64_t seed,
                                  struct rt_wiring **wiring);
