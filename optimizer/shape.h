// SPDX-License-Identifier: MIT
/* Turns a tree's shape into a search tree, for the builders that ignore the demand. */
#pragma once

#include "optimizer/racktree.h"

/* Bytes that a shape and the search tree made of it take for each rack, at most. */
enum { RT_SHAPE_BYTES_PER_RACK = 80 };

/* Node 0 of the shape is its root, and every other node v hangs from above[v] < v. Each rack gets
 * the identifier in the middle of its children, so the tree is also routing-based. O(racks). */
rt_status rt_tree_of_shape(uint32_t racks, unsigned k, const uint32_t *above,
                           struct rt_tree **tree);
