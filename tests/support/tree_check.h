// SPDX-License-Identifier: MIT
/* Judges a tree by its parents and identifiers alone, sharing no code with the library. */
#pragma once

#include "optimizer/racktree.h"

/* NULL for a search tree over `racks` racks with at most k children each (and at most k - 1 on one
 * side if `routing_based`); else what is wrong with it. */
const char *tree_fault(const struct rt_tree *tree, uint32_t racks, unsigned k, bool routing_based);

/* Whether every rack r has the identifier r + 1. */
bool keeps_identifiers(const struct rt_tree *tree);

/* The parent of each rack, to be freed. */
uint32_t *tree_parents(const struct rt_tree *tree);

/* Weight × hops, by walking each pair's path. */
rt_weight walked_cost(const uint32_t *parents, const struct rt_demand *demand);
rt_weight walked_tree_cost(const struct rt_tree *tree, const struct rt_demand *demand);

/* The depth of the deepest rack. */
uint32_t tree_height(const struct rt_tree *tree);
