// SPDX-License-Identifier: MIT
/* Demand summed over windows, in which the old may fade. Pairs are kept in order, so that nothing
 * depends on the order in which a window's rows arrived. */
#pragma once

#include "optimizer/racktree.h"

struct rt_history_pair {
    uint32_t a, b;
    double weight;
};

/* All zeros is an empty history. */
struct rt_history {
    struct rt_history_pair *pairs;
    size_t count;
    double total;
};

void rt_history_clear(struct rt_history *history);

rt_status rt_history_of_window(const struct rt_demand *window, struct rt_history *history);

/* old × old_scale + added × added_scale, less the pairs that have faded to nothing. */
rt_status rt_history_blend(const struct rt_history *old, double old_scale,
                           const struct rt_history *added, double added_scale,
                           struct rt_history *blend);

/* Weight × hops. */
double rt_history_cost(const struct rt_history *history, const struct rt_tree *tree);

/* A tree for the history, over the racks of `current` and to replace it. `options` says how. */
rt_status rt_history_build(const struct rt_history *history, const struct rt_tree *current,
                           const struct rt_build_options *options, struct rt_tree **tree,
                           uint64_t *memory_needed);
