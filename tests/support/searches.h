// SPDX-License-Identifier: MIT
/* Trees, demand and clocks for testing the searches. These abort if memory runs out. */
#pragma once

#include "common/random.h"
#include "optimizer/racktree.h"

/* A tree with shuffled racks. Each hangs from one of the `window` latest with room, so a window of
 * 1 makes a path and one of `racks` a bush. */
struct rt_tree *random_tree(struct rt_random *random, uint32_t racks, unsigned k, uint32_t window);

/* A weight of 1..max_weight on each link of `tree`, and nothing else. */
struct rt_demand *demand_along(struct rt_random *random, const struct rt_tree *tree,
                               uint64_t max_weight);

/* Shuffled racks in nested clusters of 20, 200 and 2,000, with heavy-tailed weights. */
struct rt_demand *clustered_demand(struct rt_random *random, uint32_t racks, size_t draws);

/* The tree that rt_build gives; aborts on failure. It sets options.size. */
struct rt_tree *built_tree(const struct rt_demand *demand, struct rt_build_options options);

/* Whether two trees have the same parents and identifiers. */
bool are_identical(const struct rt_tree *a, const struct rt_tree *b);

/* Whether one thread and three build identical trees. */
bool is_same_for_any_threads(const struct rt_demand *demand, struct rt_build_options options);

/* The context of the callbacks below. Each reading moves the clock on by `tick`; progress cancels
 * once it passes `cancel_past`, if that is above 0. */
struct fake_time {
    double now, tick;
    double cancel_past, done;
    bool went_back, cancelled, called_after_cancelling;
};

double fake_clock(void *context);
bool fake_progress(void *context, double done);
