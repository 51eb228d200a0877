// SPDX-License-Identifier: MIT
/* Every tree over a few racks, one at a time, as the parent of each rack. */
#pragma once

#include "optimizer/racktree.h"

enum { BRUTE_FORCE_MAX_RACKS = 16 };

typedef void tree_visitor(const uint32_t *parents, void *context);

/* Every k-ary search tree in which rack r has the identifier r + 1: up to 3,876 for 7 racks, and
 * about six times more for each further rack. */
void each_search_tree(uint32_t racks, unsigned k, bool routing_based, tree_visitor *visit,
                      void *context);

/* Every tree of degree at most k + 1, rooted at the last rack, which may so have k + 1 children: up
 * to 16,807 for 7 racks and 262,144 for 8. */
void each_free_tree(uint32_t racks, unsigned k, tree_visitor *visit, void *context);

/* The least cost among those trees. */
rt_weight best_search_tree_cost(const struct rt_demand *demand, unsigned k, bool routing_based);
rt_weight best_free_tree_cost(const struct rt_demand *demand, unsigned k);
