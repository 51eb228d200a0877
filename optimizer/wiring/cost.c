// SPDX-License-Identifier: MIT
/* The exact cost of a wiring, by breadth-first searches from 64 racks at once, a bit for each. */
#include "optimizer/wiring/sources.h"
#include "optimizer/wiring/wiring.h"

#include <stdlib.h>
#include <string.h>

enum { BATCH = 64 };

struct marks {
    uint64_t seen;     /* the searches that have reached this rack */
    uint64_t arriving; /* those that reach it at the next hop */
    uint64_t wanted;   /* those that have a pair with it */
};

struct front {
    uint32_t rack;
    uint64_t searches;
};

struct sweep {
    struct marks *marks;
    struct front *front;
    uint32_t *touched;
    /* For each rack, where its pairs begin in `pairs`, in the order of the bits of `wanted`. */
    uint32_t *first, *pairs;
};

static size_t list_wanted(struct sweep *sweep, uint32_t racks, const struct rt_sources *sources,
                          uint32_t from, uint32_t until)
{
    memset(sweep->marks, 0, racks * sizeof *sweep->marks);
    memset(sweep->first, 0, racks * sizeof *sweep->first);
    for (size_t t = sources->first[from]; t < sources->first[until]; t++)
        sweep->first[sources->targets[t].rack]++;
    for (uint32_t rack = 1; rack < racks; rack++)
        sweep->first[rack] += sweep->first[rack - 1];
    for (uint32_t i = until; i-- > from;)
        for (size_t t = sources->first[i]; t < sources->first[i + 1]; t++) {
            struct rt_target target = sources->targets[t];
            sweep->marks[target.rack].wanted |= 1ULL << (i - from);
            sweep->pairs[--sweep->first[target.rack]] = target.pair;
        }
    return sources->first[until] - sources->first[from];
}

/* Only racks that some search has just reached are visited, so a ring costs no more than it would
 * one search at a time. */
static void sweep_batch(struct sweep *sweep, const struct rt_mesh *mesh,
                        const struct rt_sources *sources, uint32_t from, uint32_t *pair_hops)
{
    uint32_t count = sources->count - from < BATCH ? sources->count - from : BATCH;
    size_t missing = list_wanted(sweep, mesh->racks, sources, from, from + count);
    struct marks *marks = sweep->marks;
    for (uint32_t i = 0; i < count; i++) {
        sweep->front[i] = (struct front){sources->racks[from + i], 1ULL << i};
        marks[sweep->front[i].rack].seen = 1ULL << i;
    }
    for (uint32_t hops = 1; missing > 0; hops++) {
        uint32_t touched = 0;
        for (const struct front *front = sweep->front; front < sweep->front + count; front++)
            for (uint32_t end = mesh->first[front->rack], last = mesh->first[front->rack + 1];
                 end < last; end++) {
                struct marks *far = &marks[mesh->far[end]];
                uint64_t fresh = front->searches & ~far->seen;
                sweep->touched[touched] = mesh->far[end];
                touched += (fresh != 0) & (far->arriving == 0);
                far->arriving |= fresh;
            }
        for (count = 0; count < touched; count++) {
            uint32_t rack = sweep->touched[count];
            struct marks *here = &marks[rack];
            for (uint64_t found = here->arriving & here->wanted; found; found &= found - 1) {
                int before = __builtin_popcountll(here->wanted & ~found & (found - 1));
                pair_hops[sweep->pairs[sweep->first[rack] + (uint32_t)before]] = hops;
                missing--;
            }
            sweep->front[count] = (struct front){rack, here->arriving};
            here->seen |= here->arriving;
            here->arriving = 0;
        }
    }
}

static bool find_hops(const struct rt_mesh *mesh, const struct rt_sources *sources,
                      unsigned threads, uint32_t *pair_hops)
{
    size_t racks = mesh->racks, pairs = sources->first[sources->count];
    bool allocated = true;
#pragma omp parallel num_threads(rt_threads_for(threads, 0.2 * sources->count * mesh->count))     \
    reduction(& : allocated)
    {
        struct sweep sweep = {
            .marks = malloc(racks * sizeof *sweep.marks),
            .front = malloc(racks * sizeof *sweep.front),
            .touched = malloc((racks + 1) * sizeof *sweep.touched),
            .first = malloc(racks * sizeof *sweep.first),
            .pairs = calloc((pairs < BATCH * racks ? pairs : BATCH * racks) + 1, sizeof(uint32_t)),
        };
        allocated = sweep.marks && sweep.front && sweep.touched && sweep.first && sweep.pairs;
#pragma omp for schedule(dynamic)
        for (uint32_t from = 0; from < sources->count; from += BATCH)
            if (allocated)
                sweep_batch(&sweep, mesh, sources, from, pair_hops);
        free(sweep.marks);
        free(sweep.front);
        free(sweep.touched);
        free(sweep.first);
        free(sweep.pairs);
    }
    return allocated;
}

rt_status rt_mesh_cost(const struct rt_mesh *mesh, const struct rt_demand *demand, unsigned threads,
                       uint32_t *pair_hops, rt_weight *cost)
{
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    struct rt_sources sources = {0};
    uint32_t *hops = pair_hops ? pair_hops : calloc(count + 1, sizeof *hops);
    rt_weight *at_distance = calloc(mesh->racks, sizeof *at_distance);
    bool allocated = hops && at_distance && rt_sources_init(&sources, demand, false) &&
                     find_hops(mesh, &sources, threads, hops);
    if (allocated) {
        for (size_t i = 0; i < count; i++)
            at_distance[hops[i]] += pairs[i].weight;
        *cost = 0;
        for (uint32_t distance = 1; distance < mesh->racks; distance++)
            *cost += at_distance[distance] * distance;
    }
    rt_sources_release(&sources);
    free(at_distance);
    if (!pair_hops)
        free(hops);
    return allocated ? RT_OK : RT_NO_MEMORY;
}

rt_status rt_wiring_cost(const struct rt_wiring *wiring, const struct rt_demand *demand,
                         unsigned threads, rt_weight *cost)
{
    if (!wiring || !demand || !cost || rt_demand_racks(demand) > wiring->mesh.racks)
        return RT_INVALID;
    if (wiring->shortcut_count > 0)
        return rt_mesh_cost(&wiring->mesh, demand, threads, NULL, cost);
    *cost = rt_tree_cost(wiring->tree, demand);
    return RT_OK;
}

rt_status rt_wiring_cost_double(const struct rt_wiring *wiring, const struct rt_demand *demand,
                                unsigned threads, double *cost)
{
    rt_weight exact;
    rt_status status = rt_wiring_cost(wiring, demand, threads, cost ? &exact : NULL);
    if (status == RT_OK)
        *cost = (double)exact;
    return status;
}
