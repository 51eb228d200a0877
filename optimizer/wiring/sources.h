// SPDX-License-Identifier: MIT
/* A demand's pairs, grouped by the rack from which a search will find them. */
#pragma once

#include "optimizer/racktree.h"

struct rt_target {
    uint32_t rack;
    uint32_t pair; /* in rt_demand_pairs */
};

struct rt_sources {
    uint32_t count;
    uint32_t *racks;
    /* Source i has targets[first[i]] up to targets[first[i + 1]]. */
    size_t *first;
    struct rt_target *targets;
};

/* Lists each pair at `both_ends`, or else at the end with more pairs, which makes for few sources.
 * False if memory runs out. */
bool rt_sources_init(struct rt_sources *sources, const struct rt_demand *demand, bool both_ends);
void rt_sources_release(struct rt_sources *sources);

/* Sums of doubles depend on their order. So sources are dealt into a fixed number of shares, each
 * summed by one thread, and the shares are then added in turn. */
enum { RT_SHARES = 16 };

/* Adds what the sources `share`, `share` + RT_SHARES ... give to each sum. False without memory. */
typedef bool rt_share_summer(void *context, uint32_t share, double *sums);

/* Sets `count` sums. `work` is a guess at the steps in all, since small jobs are best not shared.
 */
rt_status rt_sum_shares(rt_share_summer *summer, void *context, unsigned threads, double work,
                        double *sums, size_t count);

/* How many threads to start for that many steps, when `threads` are allowed and 0 is every core. */
int rt_threads_for(unsigned threads, double work);
