// SPDX-License-Identifier: MIT
/* Neighbours in a tree form no cycle. With a price at each rack in place of the limit on its
 * degree, as in matching.c, what is left is a heaviest spanning forest. */
#include <string.h>

#include "optimizer/bound/graph.h"

#define NO_PAIR SIZE_MAX

static uint32_t component_of(struct rt_graph *graph, uint32_t rack)
{
    while (graph->component[rack] != rack)
        rack = graph->component[rack] = graph->component[graph->component[rack]];
    return rack;
}

static void offer(struct rt_graph *graph, uint32_t component, size_t pair)
{
    size_t *heaviest = &graph->heaviest[component];
    if (*heaviest == NO_PAIR || graph->values[pair] > graph->values[*heaviest])
        *heaviest = pair;
}

/* A round of Borůvka's algorithm, which needs no sorting: each component takes its heaviest pair to
 * another. Returns the value added. */
static int64_t join_components(struct rt_graph *graph)
{
    for (uint32_t rack = 0; rack < graph->racks; rack++) {
        graph->component[rack] = component_of(graph, rack);
        graph->heaviest[rack] = NO_PAIR;
    }
    for (size_t i = 0; i < graph->count; i++) {
        if (graph->values[i] <= 0)
            continue;
        uint32_t a = graph->component[graph->pairs[i].a], b = graph->component[graph->pairs[i].b];
        if (a == b) {
            graph->values[i] = 0;
            continue;
        }
        offer(graph, a, i);
        offer(graph, b, i);
    }
    int64_t added = 0;
    for (uint32_t rack = 0; rack < graph->racks; rack++) {
        size_t i = graph->heaviest[rack];
        if (i == NO_PAIR)
            continue;
        uint32_t a = component_of(graph, graph->pairs[i].a);
        uint32_t b = component_of(graph, graph->pairs[i].b);
        graph->component[a] = b;
        added += a != b ? graph->values[i] : 0;
    }
    return added;
}

static __int128 priced_forest(struct rt_graph *graph)
{
    __int128 bound = 0;
    for (uint32_t rack = 0; rack < graph->racks; rack++) {
        graph->component[rack] = rack;
        bound += (__int128)graph->limits[rack] * graph->prices[rack];
    }
    for (size_t i = 0; i < graph->count; i++)
        graph->values[i] = graph->pairs[i].weight - graph->prices[graph->pairs[i].a] -
                           graph->prices[graph->pairs[i].b];
    for (int64_t added; (added = join_components(graph));)
        bound += added;
    return bound;
}

int64_t rt_heaviest_forest(struct rt_graph *graph)
{
    __int128 best = rt_heaviest_matching(graph, graph->racks - 1);
    __int128 priced = priced_forest(graph);
    memset(graph->prices, 0, graph->racks * sizeof *graph->prices);
    __int128 unpriced = priced_forest(graph);
    best = priced < best ? priced : best;
    return (int64_t)(unpriced < best ? unpriced : best);
}
