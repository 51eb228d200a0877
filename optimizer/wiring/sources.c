// SPDX-License-Identifier: MIT
#include "optimizer/wiring/sources.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

static const double STEPS_WORTH_A_THREAD = 2e6;

/* Counts the targets of each rack in `next`, or with `targets` puts them there. */
static void deal_pairs(const struct rt_demand *demand, const uint32_t *peers, bool both_ends,
                       size_t *next, struct rt_target *targets)
{
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t ends[2] = {pairs[i].a, pairs[i].b}, busier = peers[ends[1]] > peers[ends[0]];
        for (uint32_t side = 0; side < 2; side++) {
            if (!both_ends && side != busier)
                continue;
            size_t at = next[ends[side]]++;
            if (targets)
                targets[at] = (struct rt_target){ends[!side], i};
        }
    }
}

bool rt_sources_init(struct rt_sources *sources, const struct rt_demand *demand, bool both_ends)
{
    size_t count, racks = rt_demand_racks(demand);
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    *sources = (struct rt_sources){
        .racks = calloc(racks + 1, sizeof *sources->racks),
        .first = calloc(racks + 1, sizeof *sources->first),
        .targets = calloc((both_ends ? 2 : 1) * count + 1, sizeof *sources->targets),
    };
    uint32_t *peers = calloc(racks + 1, sizeof *peers);
    size_t *next = calloc(racks + 1, sizeof *next);
    bool allocated = sources->racks && sources->first && sources->targets && peers && next;
    if (allocated) {
        for (size_t i = 0; i < count; i++) {
            peers[pairs[i].a]++;
            peers[pairs[i].b]++;
        }
        deal_pairs(demand, peers, both_ends, next, NULL);
        for (uint32_t rack = 0; rack < racks; rack++) {
            if (next[rack] == 0)
                continue;
            size_t start = sources->first[sources->count];
            sources->racks[sources->count++] = rack;
            sources->first[sources->count] = start + next[rack];
            next[rack] = start;
        }
        deal_pairs(demand, peers, both_ends, next, sources->targets);
    } else {
        rt_sources_release(sources);
    }
    free(peers);
    free(next);
    return allocated;
}

void rt_sources_release(struct rt_sources *sources)
{
    free(sources->racks);
    free(sources->first);
    free(sources->targets);
    *sources = (struct rt_sources){0};
}

int rt_threads_for(unsigned threads, double work)
{
    double allowed = threads ? fmin(threads, 1024) : omp_get_max_threads();
    return (int)fmin(allowed, 1 + work / STEPS_WORTH_A_THREAD);
}

rt_status rt_sum_shares(rt_share_summer *summer, void *context, unsigned threads, double work,
                        double *sums, size_t count)
{
    double *shares = calloc(RT_SHARES * count + 1, sizeof *shares);
    if (!shares)
        return RT_NO_MEMORY;
    bool allocated = true;
#pragma omp parallel for schedule(dynamic) num_threads(rt_threads_for(threads, work))              \
    reduction(& : allocated)
    for (uint32_t share = 0; share < RT_SHARES; share++)
        allocated &= summer(context, share, shares + share * count);
    for (size_t i = 0; allocated && i < count; i++) {
        sums[i] = 0;
        for (uint32_t share = 0; share < RT_SHARES; share++)
            sums[i] += shares[share * count + i];
    }
    free(shares);
    return allocated ? RT_OK : RT_NO_MEMORY;
}
