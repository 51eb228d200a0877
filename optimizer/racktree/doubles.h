// SPDX-License-Identifier: MIT
/* Part of racktree.h: calls for languages that have no rt_weight, such as Python, Go and Rust. Each
 * is its namesake with doubles; sums stay exact inside, and are rounded once on the way out. */
#pragma once

#include "tree.h"

RT_API rt_status rt_demand_add_double(struct rt_demand *demand, uint32_t src, uint32_t dst,
                                      double weight);
RT_API double rt_demand_total_double(const struct rt_demand *demand);

/* One of rt_demand_pairs. RT_INVALID past the last. */
RT_API rt_status rt_demand_pair_double(const struct rt_demand *demand, size_t position, uint32_t *a,
                                       uint32_t *b, double *weight);

RT_API double rt_tree_cost_double(const struct rt_tree *tree, const struct rt_demand *demand);
RT_API rt_status rt_tree_loads_double(const struct rt_tree *tree, const struct rt_demand *demand,
                                      double *loads);
RT_API rt_status rt_lower_bound_double(const struct rt_demand *demand, unsigned k, double *bound);

/* Reads any other rt_weight that the library has written, such as a member of a report. Declare
 * such a member as 16 bytes, at an offset that is a multiple of 16. */
RT_API double rt_weight_to_double(const void *weight);
