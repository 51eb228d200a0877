// SPDX-License-Identifier: MIT
#include "optimizer/bound/graph.h"

#include <stdlib.h>

rt_status rt_graph_init(struct rt_graph *graph, const struct rt_demand *demand,
                        const struct rt_quantized *weights)
{
    size_t count = weights->count, racks = rt_demand_racks(demand);
    *graph = (struct rt_graph){
        .racks = (uint32_t)racks,
        .pairs = calloc(count + 1, sizeof *graph->pairs),
        .limits = calloc(racks + 1, sizeof *graph->limits),
        .values = calloc(count + 1, sizeof *graph->values),
        .prices = calloc(racks + 1, sizeof *graph->prices),
        .component = calloc(racks + 1, sizeof *graph->component),
        .heaviest = calloc(racks + 1, sizeof *graph->heaviest),
    };
    if (!graph->pairs || !graph->limits || !graph->values || !graph->prices || !graph->component ||
        !graph->heaviest)
        return RT_NO_MEMORY;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &graph->count);
    while (weights->total && weights->total << graph->shift <= RT_GRAPH_MAX_TOTAL / 2)
        graph->shift++;
    for (size_t i = 0; i < count; i++)
        graph->pairs[i] = (struct rt_whole_pair){pairs[i].a, pairs[i].b,
                                                 (int64_t)(weights->weights[i] << graph->shift)};
    return rt_peers_init(&graph->peers, graph->racks, graph->pairs, count) ? RT_OK : RT_NO_MEMORY;
}

void rt_graph_free(struct rt_graph *graph)
{
    rt_peers_release(&graph->peers);
    free(graph->pairs);
    free(graph->limits);
    free(graph->values);
    free(graph->prices);
    free(graph->component);
    free(graph->heaviest);
}

bool rt_graph_is_limited(const struct rt_graph *graph)
{
    for (uint32_t rack = 0; rack < graph->racks; rack++)
        if (graph->peers.first[rack + 1] - graph->peers.first[rack] > graph->limits[rack])
            return true;
    return false;
}
