// SPDX-License-Identifier: MIT
/* A wiring's cost is the sum, over d = 0, 1, 2 ..., of the weight of the pairs more than d hops
 * apart. For each d, bound the weight that can lie within d hops. README.md has the argument. */
#include "optimizer/bound/lower_bound.h"

#include <stdlib.h>
#include <sys/param.h>

#include "optimizer/bound/close_pairs.h"
#include "optimizer/bound/graph.h"

/* What a bound holds for: trees of degree k + 1, or with `any_graph` all wirings on `ports`. */
struct family {
    unsigned k;
    bool any_graph;
    const uint32_t *ports;
};

/* Of a cost in the graph's shifted weights. Costs are whole, so a bound may be rounded up. */
static uint64_t in_units(const struct rt_graph *graph, uint64_t shifted)
{
    return (shifted + (UINT64_C(1) << graph->shift) - 1) >> graph->shift;
}

static rt_status bound_trees(struct rt_graph *graph, unsigned k, uint64_t *bound)
{
    uint64_t in_all[RT_FAR], per_rack = 0, total = (uint64_t)graph->peers.total;
    rt_most_close_pairs(graph->racks, k, in_all);
    *bound = in_units(graph, total);
    for (unsigned d = 1; d < RT_FAR; d++) {
        /* A rack has at most (k + 1) k^(d - 1) others exactly d hops away. */
        per_rack = MIN(per_rack * k + k + 1, graph->racks);
        for (uint32_t rack = 0; rack < graph->racks; rack++)
            graph->limits[rack] = (uint32_t)per_rack;
        if (d > 1 && in_all[d] >= graph->count && !rt_graph_is_limited(graph))
            break;
        int64_t within =
            d == 1 ? rt_heaviest_forest(graph) : rt_heaviest_matching(graph, in_all[d]);
        *bound += in_units(graph, total - (uint64_t)within);
    }
    uint64_t cost = *bound << graph->shift;
    rt_status status = rt_raise_to_gomory_hu(&graph->peers, &cost);
    *bound = in_units(graph, cost);
    return status;
}

static uint32_t ports_of(const struct family *family, uint32_t rack)
{
    return family->ports ? family->ports[rack] : family->k + 1;
}

static int most_first(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a < b) - (a > b);
}

static rt_status bound_graphs(struct rt_graph *graph, const struct family *family, uint64_t *bound)
{
    /* onward[m] is the most ports that m racks have left once a link has reached each. */
    uint64_t *onward = calloc((size_t)graph->racks + 1, sizeof *onward);
    if (!onward)
        return RT_NO_MEMORY;
    for (uint32_t rack = 0; rack < graph->racks; rack++)
        onward[rack + 1] = ports_of(family, rack) - 1;
    qsort(onward + 1, graph->racks, sizeof *onward, most_first);
    for (uint32_t rack = 0; rack < graph->racks; rack++)
        onward[rack + 1] += onward[rack];

    uint64_t total = (uint64_t)graph->peers.total;
    *bound = in_units(graph, total);
    for (unsigned d = 1; d < RT_FAR; d++) {
        uint64_t ends = 0;
        for (uint32_t rack = 0; rack < graph->racks; rack++) {
            uint64_t reach = ports_of(family, rack) + onward[graph->limits[rack]];
            ends += graph->limits[rack] = (uint32_t)MIN(reach, graph->racks - 1);
        }
        if (!rt_graph_is_limited(graph))
            break;
        *bound += in_units(graph, total - (uint64_t)rt_heaviest_matching(graph, ends / 2));
    }
    free(onward);
    return RT_OK;
}

static rt_status bound_in_units(const struct rt_demand *demand, const struct rt_quantized *weights,
                                const struct family *family, uint64_t *bound)
{
    *bound = 0;
    if (weights->count == 0)
        return RT_OK;
    struct rt_graph graph;
    rt_status status = rt_graph_init(&graph, demand, weights);
    if (status == RT_OK)
        status = family->any_graph ? bound_graphs(&graph, family, bound)
                                   : bound_trees(&graph, family->k, bound);
    rt_graph_free(&graph);
    return status;
}

static bool is_valid(const struct family *family, const struct rt_demand *demand)
{
    for (uint32_t rack = 0; family->ports && rack < rt_demand_racks(demand); rack++)
        if (family->ports[rack] == 0)
            return false;
    return family->ports || (family->k >= RT_MIN_K && family->k <= RT_MAX_K);
}

static rt_status bound_family(const struct rt_demand *demand, const struct family *family,
                              rt_weight *bound)
{
    if (!demand || !bound || !is_valid(family, demand))
        return RT_INVALID;
    struct rt_quantized weights;
    rt_status status = rt_quantize(demand, RT_GRAPH_MAX_TOTAL, &weights);
    if (status != RT_OK)
        return status;
    uint64_t units;
    status = bound_in_units(demand, &weights, family, &units);
    /* What rounding left out still travels a hop. */
    if (status == RT_OK)
        *bound = (rt_weight)units * weights.unit + weights.remainder;
    rt_quantized_free(&weights);
    return status;
}

rt_status rt_lower_bound(const struct rt_demand *demand, unsigned k, rt_weight *bound)
{
    return bound_family(demand, &(struct family){.k = k}, bound);
}

rt_status rt_wiring_lower_bound(const struct rt_demand *demand, unsigned k, const uint32_t *ports,
                                rt_weight *bound)
{
    return bound_family(demand, &(struct family){k, true, ports}, bound);
}

rt_status rt_busiest_link_floor(const struct rt_demand *demand, unsigned k, const uint32_t *ports,
                                double *load, uint32_t *busiest_rack)
{
    const struct family family = {k, true, ports};
    if (!demand || !load || !is_valid(&family, demand))
        return RT_INVALID;
    double *traffic = calloc((size_t)rt_demand_racks(demand) + 1, sizeof *traffic);
    if (!traffic)
        return RT_NO_MEMORY;
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    for (size_t i = 0; i < count; i++) {
        traffic[pairs[i].a] += (double)pairs[i].weight;
        traffic[pairs[i].b] += (double)pairs[i].weight;
    }
    uint32_t busiest = RT_NONE;
    *load = 0;
    for (uint32_t rack = 0; rack < rt_demand_racks(demand); rack++)
        if (traffic[rack] / ports_of(&family, rack) > *load) {
            *load = traffic[rack] / ports_of(&family, rack);
            busiest = rack;
        }
    if (busiest_rack)
        *busiest_rack = busiest;
    free(traffic);
    return RT_OK;
}

struct ports {
    unsigned used;
    rt_weight weight; /* between the rack and a neighbour: for a leaf, its only one */
};

/* Whether a leaf has a heavier partner than its neighbour, with a port to spare. A tree that meets
 * the sum over distances has as much weight between neighbours as any, so this turns most others
 * away early. */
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
    if (rt_quantize(demand, RT_GRAPH_MAX_TOTAL, &weights) != RT_OK)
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
    bool beyond_gomory_hu = cost >= 2 * weights.total;
    if (!met && !weights.rounded && !(beyond_gomory_hu && has_misplaced_leaf(tree, demand)))
        met = bound_in_units(demand, &weights, &(struct family){.k = rt_tree_k(tree)}, &bound) ==
                  RT_OK &&
              cost == bound;
    rt_quantized_free(&weights);
    return met;
}
