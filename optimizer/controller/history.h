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

/* The share of the weight that would have to move to turn one pattern into the other. */
double rt_history_distance(const struct rt_history *one, const struct rt_history *other);

/* Gives each rack its label, and drops those labelled RT_NONE. The labels must keep their order. */
void rt_history_close_up(struct rt_history *history, const uint32_t *labels);

/* The pairs whose racks have `labels` below `racks`, with their weights times `scale`. NULL labels
 * each rack with its own number. */
rt_status rt_history_demand(const struct rt_history *history, const uint32_t *labels,
                            uint32_t racks, double scale, struct rt_demand **demand);
