// SPDX-License-Identifier: MIT
/* The textbook O(n³k) program: the reference for dp's results, and the baseline for its speed. */
#pragma once

#include "optimizer/racktree.h"

/* The least cost of a search tree. The weights must be whole, and the cost of any tree fit in 63
 * bits. */
int64_t plain_dp_cost(const struct rt_demand *demand, unsigned k, bool routing_based);
