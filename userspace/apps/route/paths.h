// SPDX-License-Identifier: MIT
/* The shortest paths between two racks. Paths that differ only in parallel links count as one. */
#pragma once

#include "optimizer/racktree.h"

struct paths {
    const struct rt_wiring *graph;
    uint32_t src, hops;
    double count;
    uint32_t *distances; /* to the destination */
    double *counts;      /* of the paths from each rack */
};

struct paths paths_between(const struct rt_wiring *graph, uint32_t src, uint32_t dst);
void paths_clear(struct paths *paths);

/* Writes the `hops` + 1 racks of one path, and returns the share of the traffic that takes it. */
double paths_get(const struct paths *paths, unsigned index, uint32_t *racks);
