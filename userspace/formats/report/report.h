// SPDX-License-Identifier: MIT
/* A wiring, judged on some traffic: what `optimize` and `cost` print and `watch` keeps as a page.
 */
#pragma once

#include "userspace/formats/topology/topology.h"
#include "userspace/model/demand.h"

/* What the best tree found within a budget of link changes costs. */
struct tradeoff {
    uint32_t changes;
    rt_weight cost;
    rt_weight saving; /* among the racks that the current tree has */
};

/* One window of `watch`. */
struct timeline_entry {
    int64_t start;
    double mean_hops;
    double credit_share;    /* of the price of a change; 1 pays for it */
    uint32_t links_changed; /* 0 if the tree was kept */
    const char *reason;
};

/* All is borrowed. `wiring` and `demand` have the same racks; all after `split` may be zero. */
struct report {
    const struct wiring *wiring;
    const struct rt_demand *demand;
    struct traffic_split split;

    struct rt_build_report build;
    const struct wiring *current; /* the wiring before */
    const struct tradeoff *tradeoffs;
    size_t tradeoff_count;
    const struct timeline_entry *timeline;
    size_t timeline_count;
    const char *basis;   /* what traffic this is, where it is not the user's whole input */
    bool adopted;        /* the change from `current` has been made already */
    bool without_wiring; /* the reader has the tree already: leave it out of the text */
};
