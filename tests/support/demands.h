// SPDX-License-Identifier: MIT
/* Seeded demand for tests and benchmarks of libracktree. These abort if memory runs out. */
#pragma once

#include "common/random.h"
#include "optimizer/racktree.h"

struct rt_demand *empty_demand(uint32_t racks);

/* Every pair has the weight 1. */
struct rt_demand *all_to_all_demand(uint32_t racks);

/* Adds a weight of 1..max_weight to each of `draws` random pairs, which may repeat. */
struct rt_demand *random_demand(struct rt_random *random, uint32_t racks, size_t draws,
                                uint64_t max_weight);

/* One of several kinds, by chance: sparse or dense, flat or heavy-tailed, between near identifiers
 * or around hubs, with or without idle racks. The weights are whole. */
struct rt_demand *varied_demand(struct rt_random *random, uint32_t racks);

/* A copy with every weight multiplied by `numerator`, then divided by `denominator`. */
struct rt_demand *scaled_demand(const struct rt_demand *demand, rt_weight numerator,
                                rt_weight denominator);
