// SPDX-License-Identifier: MIT
/* A tree's cost is the sum, over d = 0, 1, 2 ..., of the weight of the pairs more than d hops
 * apart. For each d, bound the weight that can lie within d hops. */
#include "optimizer/bound/lower_bound.h"

#include <stdlib.h>

#include "optimizer/bound/close_pairs.h"
#include "optimizer/bound/graph.h"

static uint64_t sum_over_distances(struct rt_graph *graph, uint64_t total, unsigned k)
{
    uint64_t in_all[RT_FAR], per_rack = 0, bound = total;
    rt_most_close_pairs(graph->racks, k, in_all);
    for (unsigned d = 1; d < RT_FAR; d++) {
        /* A rack has at most (k + 1) k^(d - 1) others exactly d hops away. */
        if (per_rack < graph->racks)
            per_rack = per_rack * k + k + 1;
        if (d > 1 && per_rack >= graph->most_partners && in_all[d] >= graph->count)
            break;
        int64_t within = d == 1 ? rt_heaviest_forest(graph, per_rack)
                                : rt_heaviest_matching(graph, in_all[d], per_rack);
        bound += total - ((uint64_t)within >> graph->shift);
    }
    return bound;
}

static rt_status bound_in_units(const struct rt_demand *demand, const struct rt_quantized *weights,
                                unsigned k, uint64_t *bound)
{
    struct rt_graph graph;
    rt_status status = rt_graph_init(&graph, demand, weights);
    if (status == RT_OK)
        *bound = weights->count ? sum_over_distances(&graph, weights->total, k) : 0;
    rt_graph_free(&graph);
    return status;
}

rt_status rt_lower_bound(const struct rt_demand *demand, unsigned k, rt_weight *bound)
{
    if (!demand || !bound || k < RT_MIN_K || k > RT_MAX_K)
        return RT_INVALID;
    struct rt_quantized weights;
    rt_status status = rt_quantize(demand, RT_GRAPH_MAX_TOTAL, &weights);
    if (status != RT_OK)
        return status;
    uint64_t units;
    status = bound_in_units(demand, &weights, k, &units);
    /* What rounding left out still travels a hop. */
    if (status == RT_OK)
        *bound = (rt_weight)units * weights.unit + weights.remainder;
    rt_quantized_free(&weights);
    return status;
}

struct ports {
    unsigned used;
    rt_weight weight; /* between the rack and a neighbour: for a leaf, its only one */
};

/* Whether a leaf has a heavier partner than its neighbour, with a port to spare. A tree that meets
 * the bound has as much weight between neighbours as any, so this turns most others away early. */
static bool has_misplaced_leaf(const struct rt_tree *tree, const struct rt_demand *demand)
{
    struct ports *ports = calloc((size_t)rt_tree_racks(tree) + 1, sizeof *ports);
    if (!ports)
        return false;
    for (uint32_t rack = 0; rack < rt_tree_racks(tree); rack++) {
        rt_tree_children(tree, rack, &ports[rack].used);
        ports[rack].used += rack != rt_tree_root(tree);
    }
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    for (size_t i = 0; i < count; i++)
        if (rt_tree_linked(tree, pairs[i].a, pairs[i].b))
            ports[pairs[i].a].weight = ports[pairs[i].b].weight = pairs[i].weight;
    bool found = false;
    for (size_t i = 0; !found && i < 2 * count; i++) {
        const struct rt_pair *pair = &pairs[i / 2];
        const struct ports *leaf = &ports[i % 2 ? pair->a : pair->b];
        const struct ports *partner = &ports[i % 2 ? pair->b : pair->a];
        found = leaf->used == 1 && partner->used <= rt_tree_k(tree) && pair->weight > leaf->weight;
    }
    free(ports);
    return found;
}

bool rt_meets_lower_bound(const struct rt_tree *tree, const struct rt_demand *demand)
{
    struct rt_quantized weights;
    if (has_misplaced_leaf(tree, demand) ||
        rt_quantize(demand, RT_GRAPH_MAX_TOTAL, &weights) != RT_OK)
        return false;
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    unsigned __int128 cost = 0;
    bool met = true;
    for (size_t i = 0; i < count; i++) {
        uint32_t hops = rt_tree_hops(tree, pairs[i].a, pairs[i].b);
        cost += (unsigned __int128)weights.weights[i] * hops;
        met = met && hops == 1;
    }
    uint64_t bound;
    if (!met && !weights.rounded)
        met = bound_in_units(demand, &weights, rt_tree_k(tree), &bound) == RT_OK && cost == bound;
    rt_quantized_free(&weights);
    return met;
}
