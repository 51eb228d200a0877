// SPDX-License-Identifier: MIT
/* Tarjan's depth-first search: a link is a bridge if nothing below it reaches back above it. */
#pragma once

#include "optimizer/racktree.h"

struct rt_visit {
    uint32_t time;     /* from 1, in the order of the search; 0 if not reached */
    uint32_t earliest; /* the least time that its subtree links to */
    uint32_t size;     /* racks in its subtree, which have the times from its own on */
    uint32_t parent, next_end;
    bool parent_seen;
};

/* Searches from `root`, where rack r has links to far[first[r]] up to far[first[r + 1]], and counts
 * the bridges. `visits` must be zero for the racks that it will reach. Racks that are `anchored`,
 * which may be NULL, count as joined by paths elsewhere; the root must be one if any is. */
uint32_t rt_find_bridges(const uint32_t *first, const uint32_t *far, const bool *anchored,
                         uint32_t root, struct rt_visit *visits);

/* Whether the link to the rack's parent is a bridge. */
static inline bool rt_hangs_by_bridge(const struct rt_visit *visit)
{
    return visit->earliest == visit->time && visit->parent != RT_NONE;
}

static inline bool rt_is_bridge(const struct rt_visit *visits, uint32_t a, uint32_t b)
{
    return (visits[a].parent == b && rt_hangs_by_bridge(&visits[a])) ||
           (visits[b].parent == a && rt_hangs_by_bridge(&visits[b]));
}
