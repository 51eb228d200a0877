// SPDX-License-Identifier: MIT
/* The path along which a move carries racks, and where their traffic joins it.
 *
 * Traffic that joins at stop i is |i - j| hops from stop j, plus a constant. So one pass over the
 * moved racks' peers prices every position on the path, and gives the new load of every link. */
#pragma once

#include "optimizer/renumber/live_tree.h"

struct rt_path {
    const struct rt_peers *graph;
    struct rt_live_tree *wiring;

    /* Both arrays have room for every rack. stops[0..length]; link i joins stops i and i + 1;
     * stops[top] is nearest the root. */
    uint32_t *stops;
    uint32_t length, top;
    /* The weight that joins at each stop. */
    int64_t *joining;
    /* A count of the work done, about one for each peer or rack visited. */
    uint64_t steps;
};

/* Finds the stops between two racks, with nothing joining yet. */
void rt_path_trace(struct rt_path *path, uint32_t from, uint32_t to);

/* Adds the traffic of one rack, but for that with `ignored`, to `joining`. */
void rt_path_add_rack(struct rt_path *path, uint32_t rack, uint32_t ignored);

/* The same for a subtree, less that of its child `without`, which may be RT_NONE. */
void rt_path_add_subtree(struct rt_path *path, uint32_t top, uint32_t without);

/* Updates the loads between two stops for the near end of the joining traffic having moved from
 * the one to the other. */
void rt_path_shift_loads(struct rt_path *path, uint32_t from, uint32_t to);

/* The place that holds the load of link i. */
static inline struct rt_place *rt_path_link(const struct rt_path *path, uint32_t i)
{
    return &path->wiring->places[path->stops[i < path->top ? i : i + 1]];
}
