// SPDX-License-Identifier: MIT
/* The shortest paths between two racks. Paths that differ only in parallel links count as one. */
#pragma once

#include "optimizer/racktree.h"

struct ways {
    const struct rt_wiring *graph;
    uint32_t src, hops;
    double count;
    uint32_t *distances; /* to the destination */
    double *counts;      /* of the paths from each rack */
};

struct ways ways_between(const struct rt_wiring *graph, uint32_t src, uint32_t dst);
void ways_clear(struct ways *ways);

/* Writes the `hops` + 1 racks of one path, and returns the share of the traffic that takes it. */
double ways_get(const struct ways *ways, unsigned index, uint32_t *racks);
