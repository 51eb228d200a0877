// SPDX-License-Identifier: MIT
/* The weight on each link: for each destination, traffic runs down the distances to it. */
#include "optimizer/wiring/sources.h"
#include "optimizer/wiring/wiring.h"

#include <stdlib.h>

struct job {
    const struct rt_mesh *mesh;
    const struct rt_pair *pairs;
    struct rt_sources destinations;
};

/* Passes what each rack holds on towards order[0], and leaves `held` zero. */
static void drain(const struct rt_mesh *mesh, const uint32_t *hops, const uint32_t *order,
                  double *held, double *loads)
{
    for (uint32_t i = mesh->racks; i-- > 1;) {
        uint32_t rack = order[i], nearer = 0;
        if (held[rack] == 0)
            continue;
        for (uint32_t end = mesh->first[rack]; end < mesh->first[rack + 1]; end++)
            nearer += hops[mesh->far[end]] < hops[rack];
        double part[2] = {0, held[rack] / nearer};
        held[rack] = 0;
        for (uint32_t end = mesh->first[rack]; end < mesh->first[rack + 1]; end++) {
            double passed = part[hops[mesh->far[end]] < hops[rack]];
            held[mesh->far[end]] += passed;
            loads[mesh->link_of[end]] += passed;
        }
    }
    held[order[0]] = 0;
}

static bool sum_loads(void *context, uint32_t share, double *loads)
{
    const struct job *job = context;
    const struct rt_sources *destinations = &job->destinations;
    size_t racks = job->mesh->racks;
    uint32_t *hops = calloc(2 * racks + 1, sizeof *hops);
    double *held = calloc(racks, sizeof *held);
    bool allocated = hops && held;
    for (uint32_t i = share; allocated && i < destinations->count; i += RT_SHARES) {
        for (size_t t = destinations->first[i]; t < destinations->first[i + 1]; t++) {
            struct rt_target sender = destinations->targets[t];
            held[sender.rack] = (double)job->pairs[sender.pair].weight / 2;
        }
        rt_mesh_search(job->mesh, destinations->racks[i], hops, hops + racks);
        drain(job->mesh, hops, hops + racks, held, loads);
    }
    free(hops);
    free(held);
    return allocated;
}

rt_status rt_mesh_loads(const struct rt_mesh *mesh, const struct rt_demand *demand,
                        unsigned threads, double *loads)
{
    struct job job = {.mesh = mesh, .pairs = rt_demand_pairs(demand, &(size_t){0})};
    if (!rt_sources_init(&job.destinations, demand, true))
        return RT_NO_MEMORY;
    double work = 4.0 * job.destinations.count * mesh->count;
    rt_status status = rt_sum_shares(sum_loads, &job, threads, work, loads, mesh->count);
    rt_sources_release(&job.destinations);
    return status;
}

static rt_status tree_loads(const struct rt_wiring *wiring, const struct rt_demand *demand,
                            double *loads)
{
    rt_weight *above = calloc((size_t)wiring->mesh.racks + 1, sizeof *above);
    if (!above)
        return RT_NO_MEMORY;
    rt_tree_loads(wiring->tree, demand, above);
    for (uint32_t i = 0; i < wiring->mesh.count; i++)
        loads[i] = (double)above[rt_tree_child_end(wiring->tree, wiring->mesh.links[i])];
    free(above);
    return RT_OK;
}

rt_status rt_wiring_loads(const struct rt_wiring *wiring, const struct rt_demand *demand,
                          unsigned threads, double *loads)
{
    if (!wiring || !demand || rt_demand_racks(demand) > wiring->mesh.racks)
        return RT_INVALID;
    if (wiring->shortcut_count == 0)
        return tree_loads(wiring, demand, loads);
    return rt_mesh_loads(&wiring->mesh, demand, threads, loads);
}
