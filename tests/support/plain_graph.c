// SPDX-License-Identifier: MIT
#include "tests/support/plain_graph.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct plain_graph *plain_graph_new(uint32_t racks, const struct rt_link *links, size_t count)
{
    struct plain_graph *graph = calloc(1, sizeof *graph);
    if (!graph || racks > PLAIN_MAX_RACKS)
        abort();
    graph->racks = racks;
    for (size_t i = 0; i < count; i++)
        plain_link(graph, links[i].a, links[i].b, 1);
    return graph;
}

struct plain_graph *plain_graph_of(const struct rt_wiring *wiring)
{
    size_t count;
    const struct rt_link *links = rt_wiring_links(wiring, &count);
    return plain_graph_new(rt_wiring_racks(wiring), links, count);
}

void plain_link(struct plain_graph *graph, uint32_t a, uint32_t b, int count)
{
    graph->links[a][b] = graph->links[b][a] = (uint8_t)(graph->links[a][b] + count);
}

uint32_t plain_degree(const struct plain_graph *graph, uint32_t rack)
{
    uint32_t count = 0;
    for (uint32_t other = 0; other < graph->racks; other++)
        count += graph->links[rack][other];
    return count;
}

static bool measure_from(struct plain_graph *graph, uint32_t source)
{
    uint16_t *hops = graph->hops[source];
    uint32_t queue[PLAIN_MAX_RACKS], count = 1;
    for (uint32_t rack = 0; rack < graph->racks; rack++)
        hops[rack] = rack == source ? 0 : PLAIN_UNREACHED;
    queue[0] = source;
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t rack = 0; rack < graph->racks; rack++)
            if (graph->links[queue[i]][rack] && hops[rack] == PLAIN_UNREACHED)
                hops[queue[count++] = rack] = (uint16_t)(hops[queue[i]] + 1);
    return count == graph->racks;
}

bool plain_measure(struct plain_graph *graph)
{
    for (uint32_t rack = 0; rack < graph->racks; rack++)
        if (!measure_from(graph, rack))
            return false;
    return true;
}

rt_weight plain_cost(const struct plain_graph *graph, const struct rt_demand *demand)
{
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    rt_weight cost = 0;
    for (size_t i = 0; i < count; i++)
        cost += pairs[i].weight * graph->hops[pairs[i].a][pairs[i].b];
    return cost;
}

static void send(const struct plain_graph *graph, uint32_t at, uint32_t to, double weight,
                 double *loads)
{
    uint32_t ways = 0;
    for (uint32_t next = 0; next < graph->racks; next++)
        ways += graph->hops[next][to] < graph->hops[at][to] ? graph->links[at][next] : 0;
    for (uint32_t next = 0; next < graph->racks; next++)
        if (graph->links[at][next] && graph->hops[next][to] < graph->hops[at][to]) {
            loads[at < next ? at * graph->racks + next : next * graph->racks + at] += weight / ways;
            send(graph, next, to, weight * graph->links[at][next] / ways, loads);
        }
}

double plain_loads(const struct plain_graph *graph, const struct rt_demand *demand, double *loads)
{
    size_t count, cells = (size_t)graph->racks * graph->racks;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    memset(loads, 0, cells * sizeof *loads);
    for (size_t i = 0; i < count; i++) {
        send(graph, pairs[i].a, pairs[i].b, (double)pairs[i].weight / 2, loads);
        send(graph, pairs[i].b, pairs[i].a, (double)pairs[i].weight / 2, loads);
    }
    double busiest = 0;
    for (size_t i = 0; i < cells; i++)
        busiest = fmax(busiest, loads[i]);
    return busiest;
}

uint32_t plain_bridges(struct plain_graph *graph)
{
    uint32_t count = 0;
    for (uint32_t a = 0; a < graph->racks; a++)
        for (uint32_t b = 0; b < a; b++)
            if (graph->links[a][b]) {
                plain_link(graph, a, b, -1);
                count += !measure_from(graph, 0);
                plain_link(graph, a, b, 1);
            }
    return count;
}
