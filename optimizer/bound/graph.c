// SPDX-License-Identifier: MIT
#include "optimizer/bound/graph.h"

#include <stdlib.h>

static void list_partners(struct rt_graph *graph)
{
    for (size_t i = 0; i < graph->count; i++) {
        graph->start[graph->pairs[i].a]++;
        graph->start[graph->pairs[i].b]++;
    }
    for (uint32_t rack = 0; rack < graph->racks; rack++)
        if (graph->start[rack] > graph->most_partners)
            graph->most_partners = graph->start[rack];
    /* Each start is first the end of its list, which then fills backwards. */
    for (uint32_t rack = 0; rack < graph->racks; rack++)
        graph->start[rack + 1] += graph->start[rack];
    for (size_t i = 0; i < graph->count; i++) {
        const struct rt_pair *pair = &graph->pairs[i];
        size_t at_a = --graph->start[pair->a], at_b = --graph->start[pair->b];
        graph->partners[at_a] = pair->b;
        graph->partners[at_b] = pair->a;
        graph->partner_weights[at_a] = graph->partner_weights[at_b] = graph->weights[i];
    }
}

rt_status rt_graph_init(struct rt_graph *graph, const struct rt_demand *demand,
                        const struct rt_quantized *weights)
{
    size_t count = weights->count, racks = rt_demand_racks(demand);
    *graph = (struct rt_graph){
        .racks = (uint32_t)racks,
        .weights = calloc(count + 1, sizeof *graph->weights),
        .start = calloc(racks + 1, sizeof *graph->start),
        .partners = calloc(2 * count + 1, sizeof *graph->partners),
        .partner_weights = calloc(2 * count + 1, sizeof *graph->partner_weights),
        .values = calloc(count + 1, sizeof *graph->values),
        .prices = calloc(racks + 1, sizeof *graph->prices),
        .component = calloc(racks + 1, sizeof *graph->component),
        .heaviest = calloc(racks + 1, sizeof *graph->heaviest),
    };
    if (!graph->weights || !graph->start || !graph->partners || !graph->partner_weights ||
        !graph->values || !graph->prices || !graph->component || !graph->heaviest)
        return RT_NO_MEMORY;
    graph->pairs = rt_demand_pairs(demand, &graph->count);
    while (weights->total && weights->total << graph->shift <= RT_GRAPH_MAX_TOTAL / 2)
        graph->shift++;
    for (size_t i = 0; i < count; i++)
        graph->weights[i] = (int64_t)(weights->weights[i] << graph->shift);
    list_partners(graph);
    return RT_OK;
}

void rt_graph_free(struct rt_graph *graph)
{
    free(graph->weights);
    free(graph->start);
    free(graph->partners);
    free(graph->partner_weights);
    free(graph->values);
    free(graph->prices);
    free(graph->component);
    free(graph->heaviest);
}
