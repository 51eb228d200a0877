// SPDX-License-Identifier: MIT
/* What a demand costs on a tree, in all and link by link. */
#include "optimizer/tree.h"

static uint32_t common_ancestor(const struct rt_node *nodes, uint32_t a, uint32_t b)
{
    while (nodes[a].chain_top != nodes[b].chain_top) {
        const struct rt_node *top_a = &nodes[nodes[a].chain_top];
        const struct rt_node *top_b = &nodes[nodes[b].chain_top];
        if (top_a->depth > top_b->depth)
            a = top_a->parent;
        else
            b = top_b->parent;
    }
    return nodes[a].depth < nodes[b].depth ? a : b;
}

uint32_t rt_tree_hops(const struct rt_tree *tree, uint32_t a, uint32_t b)
{
    const struct rt_node *nodes = tree->nodes;
    return nodes[a].depth + nodes[b].depth - 2 * nodes[common_ancestor(nodes, a, b)].depth;
}

rt_weight rt_tree_cost(const struct rt_tree *tree, const struct rt_demand *demand)
{
    /* Quadruple precision is done in software; summing by distance saves a product a pair. */
    enum { SHORT_PATH = 32 };
    rt_weight at_distance[SHORT_PATH] = {0}, cost = 0;
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    for (size_t i = 0; i < count; i++) {
        uint32_t hops = rt_tree_hops(tree, pairs[i].a, pairs[i].b);
        if (hops < SHORT_PATH)
            at_distance[hops] += pairs[i].weight;
        else
            cost += pairs[i].weight * hops;
    }
    for (uint32_t hops = 1; hops < SHORT_PATH; hops++)
        cost += at_distance[hops] * hops;
    return cost;
}

void rt_tree_loads(const struct rt_tree *tree, const struct rt_demand *demand, rt_weight *loads)
{
    if (tree->racks == 0)
        return;
    for (uint32_t rack = 0; rack < tree->racks; rack++)
        loads[rack] = 0;
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    for (size_t i = 0; i < count; i++) {
        loads[pairs[i].a] += pairs[i].weight;
        loads[pairs[i].b] += pairs[i].weight;
        loads[common_ancestor(tree->nodes, pairs[i].a, pairs[i].b)] -= 2 * pairs[i].weight;
    }
    /* Fractions that should cancel can leave a trace in the last digits; whole numbers cannot. */
    rt_weight trace = rt_demand_total(demand) * 0x1p-100;
    for (uint32_t i = tree->racks - 1; i > 0; i--) {
        uint32_t rack = tree->top_down[i];
        if (loads[rack] < trace)
            loads[rack] = 0;
        loads[tree->nodes[rack].parent] += loads[rack];
    }
    loads[tree->root] = 0;
}
