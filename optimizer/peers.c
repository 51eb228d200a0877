// SPDX-License-Identifier: MIT
#include "optimizer/peers.h"

#include "optimizer/quantize.h"

#include <math.h>
#include <stdlib.h>

/* Leaves first[r] at the end of rack r's edges. */
static void scatter(struct rt_peers *graph, const struct rt_whole_pair *pairs, size_t count)
{
    size_t *first = graph->first;
    for (size_t i = 0; i < count; i++) {
        first[pairs[i].a + 1]++;
        first[pairs[i].b + 1]++;
        graph->total += pairs[i].weight;
    }
    for (uint32_t rack = 0; rack < graph->racks; rack++)
        first[rack + 1] += first[rack];
    for (const struct rt_whole_pair *pair = pairs; pair < pairs + count; pair++) {
        graph->edges[first[pair->a]++] = (struct rt_edge){.peer = pair->b, .weight = pair->weight};
        graph->edges[first[pair->b]++] = (struct rt_edge){.peer = pair->a, .weight = pair->weight};
    }
}

/* after[peer] is one past the place of the last edge kept for that peer. */
static void merge_repeats(struct rt_peers *graph, size_t *after)
{
    size_t kept = 0, next = 0;
    for (uint32_t rack = 0; rack < graph->racks; rack++) {
        size_t start = kept;
        for (; next < graph->first[rack]; next++) {
            struct rt_edge edge = graph->edges[next];
            graph->traffic[rack] += edge.weight;
            if (after[edge.peer] > start) {
                graph->edges[after[edge.peer] - 1].weight += edge.weight;
            } else if (edge.weight > 0) {
                graph->edges[kept++] = edge;
                after[edge.peer] = kept;
            }
        }
        graph->first[rack] = start;
    }
    graph->first[graph->racks] = kept;
}

/* Systematic sampling: evenly spaced marks along the rack's weights laid end to end. */
static void choose_likely_peers(struct rt_peers *graph, uint32_t rack)
{
    struct rt_edge *edges = graph->edges + graph->first[rack];
    size_t count = graph->first[rack + 1] - graph->first[rack], under = 0;
    if (count == 0)
        return;
    double spacing = (double)graph->traffic[rack] / (double)count;
    double reach = (double)edges[0].weight;
    for (size_t i = 0; i < count; i++) {
        while (reach < ((double)i + 0.5) * spacing && under + 1 < count)
            reach += (double)edges[++under].weight;
        edges[i].likely_peer = edges[under].peer;
    }
}

bool rt_peers_init(struct rt_peers *graph, uint32_t racks, const struct rt_whole_pair *pairs,
                   size_t count)
{
    *graph = (struct rt_peers){
        .racks = racks,
        .first = calloc((size_t)racks + 1, sizeof *graph->first),
        .edges = calloc(2 * count + 1, sizeof *graph->edges),
        .traffic = calloc(racks, sizeof *graph->traffic),
    };
    size_t *after = calloc(racks, sizeof *after);
    bool allocated = graph->first && graph->edges && graph->traffic && after;
    if (allocated) {
        scatter(graph, pairs, count);
        merge_repeats(graph, after);
        for (uint32_t rack = 0; rack < racks; rack++)
            choose_likely_peers(graph, rack);
    } else {
        rt_peers_release(graph);
    }
    free(after);
    return allocated;
}

bool rt_peers_of_demand(struct rt_peers *graph, const struct rt_demand *demand, uint32_t racks,
                        uint64_t max_total, bool *rounded)
{
    struct rt_quantized weights;
    if (rt_quantize(demand, max_total, &weights) != RT_OK)
        return false;
    if (rounded)
        *rounded = weights.rounded;
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    struct rt_whole_pair *whole = calloc(count + 1, sizeof *whole);
    for (size_t i = 0; whole && i < count; i++)
        whole[i] = (struct rt_whole_pair){pairs[i].a, pairs[i].b, (int64_t)weights.weights[i]};
    rt_quantized_free(&weights);
    bool allocated = whole && rt_peers_init(graph, racks, whole, count);
    free(whole);
    return allocated;
}

/* Lists the pairs between different groups, or between racks if `groups` is NULL. */
static struct rt_whole_pair *list_between(const struct rt_peers *graph, const uint32_t *groups,
                                          size_t *count)
{
    struct rt_whole_pair *pairs = malloc((rt_peers_pairs(graph) + 1) * sizeof *pairs);
    size_t listed = 0;
    for (uint32_t rack = 0; pairs && rack < graph->racks; rack++) {
        for (size_t i = graph->first[rack]; i < graph->first[rack + 1]; i++) {
            uint32_t peer = graph->edges[i].peer;
            uint32_t a = groups ? groups[rack] : rack, b = groups ? groups[peer] : peer;
            pairs[listed] = (struct rt_whole_pair){a, b, graph->edges[i].weight};
            listed += a < b;
        }
    }
    *count = listed;
    return pairs;
}

struct rt_whole_pair *rt_peers_list_pairs(const struct rt_peers *graph)
{
    size_t count;
    return list_between(graph, NULL, &count);
}

bool rt_peers_contract(struct rt_peers *graph, uint32_t count, const struct rt_peers *fine,
                       const uint32_t *groups)
{
    size_t listed;
    struct rt_whole_pair *pairs = list_between(fine, groups, &listed);
    bool allocated = pairs && rt_peers_init(graph, count, pairs, listed);
    free(pairs);
    return allocated;
}

void rt_peers_release(struct rt_peers *graph)
{
    free(graph->first);
    free(graph->edges);
    free(graph->traffic);
    *graph = (struct rt_peers){0};
}

double rt_peers_typical_traffic(const struct rt_peers *graph)
{
    double logs = 0;
    for (uint32_t rack = 0; rack < graph->racks; rack++)
        if (graph->traffic[rack] > 0)
            logs += (double)graph->traffic[rack] * log((double)graph->traffic[rack]);
    return graph->total > 0 ? exp(logs / (2 * (double)graph->total)) : 0;
}
