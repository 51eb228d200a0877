// SPDX-License-Identifier: MIT
/* Trees held as the parent of each rack, with RT_NONE at the root. */
#pragma once

#include "optimizer/racktree.h"

/* Turns round the links between `root` and the present root. */
void rt_reroot(uint32_t *parents, uint32_t root);

/* Roots the tree where no branch has more than half of the racks. False if memory runs out. */
bool rt_root_at_centre(uint32_t *parents, uint32_t racks);

/* The racks level by level, from the root; the children of order[i] are order[first_child[i]] up to
 * order[first_child[i + 1]]. */
struct rt_levels {
    uint32_t *order, *first_child;
};

/* False if memory runs out. */
bool rt_levels_init(struct rt_levels *levels, const uint32_t *parents, uint32_t racks);
void rt_levels_release(struct rt_levels *levels);

/* The representative of a rack in a union-find forest, whose roots point to themselves. */
static inline uint32_t rt_find_set(uint32_t *sets, uint32_t rack)
{
    while (sets[rack] != rack)
        rack = sets[rack] = sets[sets[rack]];
    return rack;
}
