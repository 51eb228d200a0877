/* A tree's cost is the sum, over d = 0, 1, 2 ..., of the weight of the pairs more than d hops
 * apart. For each d, bound the weight that can lie within d hops. */
#include "optimizer/bound/lower_bound.h"

#include <stdlib.h>

#include "optimizer/bound/close_pairs.h"
#include "optimizer/quantize.h"

/* Leaves room for a sum of RT_FAR totals. */
#define MAX_TOTAL (UINT64_C(1) << 56)

struct edge {
    uint32_t a, b;
    uint64_t weight;
};

static int heaviest_first(const void *left, const void *right)
{
    const struct edge *a = left, *b = right;
    return (a->weight < b->weight) - (a->weight > b->weight);
}

static rt_status bound_in_units(const struct rt_demand *demand, const struct rt_quantized *weights,
                                unsigned k, uint64_t *bound)
{
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    uint32_t racks = rt_demand_racks(demand);
    struct edge *edges = calloc(count + 1, sizeof *edges);
    uint32_t *partners = calloc((size_t)racks + 1, sizeof *partners);
    rt_status status = edges && partners ? RT_OK : RT_NO_MEMORY;
    if (status == RT_OK) {
        for (size_t i = 0; i < count; i++)
            edges[i] = (struct edge){pairs[i].a, pairs[i].b, weights->weights[i]};
        qsort(edges, count, sizeof *edges, heaviest_first);
        uint64_t most_pairs[RT_FAR], reach = 0;
        rt_most_close_pairs(racks, k, most_pairs);
        *bound = weights->total;
        for (unsigned d = 1; d < RT_FAR; d++) {
            reach = reach < racks ? reach * k + k + 1 : reach;
            if (reach >= racks && most_pairs[d] >= count)
                break;
            uint64_t by_tree = 0, by_racks = 0;
            for (uint32_t rack = 0; rack < racks; rack++)
                partners[rack] = 0;
            for (size_t i = 0; i < count; i++) {
                by_tree += i < most_pairs[d] ? edges[i].weight : 0;
                by_racks += partners[edges[i].a]++ < reach ? edges[i].weight : 0;
                by_racks += partners[edges[i].b]++ < reach ? edges[i].weight : 0;
            }
            *bound += weights->total - (by_tree < by_racks / 2 ? by_tree : by_racks / 2);
        }
    }
    free(edges);
    free(partners);
    return status;
}

rt_status rt_lower_bound(const struct rt_demand *demand, unsigned k, rt_weight *bound)
{
    if (!demand || !bound || k < RT_MIN_K || k > RT_MAX_K)
        return RT_INVALID;
    struct rt_quantized weights;
    rt_status status = rt_quantize(demand, MAX_TOTAL, &weights);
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

bool rt_meets_lower_bound(const struct rt_tree *tree, const struct rt_demand *demand)
{
    struct rt_quantized weights;
    if (rt_quantize(demand, MAX_TOTAL, &weights) != RT_OK)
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
