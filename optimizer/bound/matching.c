// SPDX-License-Identifier: MIT
/* Charge a toll for each pair taken, and a price at each of its racks. Whatever these are, if none
 * is negative, a set of pairs within the limits weighs at most
 *
 *     in_all × toll + the sum of limit × price over racks + what the pairs weigh above their
 * charges.
 *
 * Setting each in turn to its best value, with the others fixed, soon comes close to the least. */
#include <string.h>

#include "common/random.h"
#include "optimizer/bound/graph.h"

enum { ROUNDS = 4 };

/* Moves the values above `floor` to the front, and counts them. */
static size_t gather_above(int64_t *values, size_t count, int64_t floor)
{
    size_t above = 0;
    for (size_t i = 0; i < count; i++) {
        int64_t value = values[i];
        values[i] = values[above];
        values[above] = value;
        above += value > floor;
    }
    return above;
}

/* Moves the `wanted` < count largest values to the front, and returns the next largest. */
static int64_t select_largest(int64_t *values, size_t count, size_t wanted)
{
    for (;;) {
        int64_t pivot = values[rt_mix(count) % count];
        size_t above = gather_above(values, count, pivot);
        if (wanted < above) {
            count = above;
            continue;
        }
        above += gather_above(values + above, count - above, pivot - 1);
        if (wanted < above)
            return pivot;
        values += above;
        count -= above;
        wanted -= above;
    }
}

/* The charge that leaves `limit` of these positive values above it. Any between the last of those
 * and the next is as good, and the middle leaves the other charges the most room to move. */
static int64_t best_charge(int64_t *values, size_t count, uint64_t limit)
{
    if (count <= limit)
        return 0;
    int64_t next = select_largest(values, count, limit), last = values[0];
    for (size_t i = 1; i < limit; i++)
        last = values[i] < last ? values[i] : last;
    return next + (last - next) / 2;
}

/* Sets the toll, and returns the bound that it gives with the present prices. */
static __int128 set_toll(struct rt_graph *graph, uint64_t in_all, int64_t *toll)
{
    size_t count = 0;
    for (size_t i = 0; i < graph->count; i++) {
        const struct rt_whole_pair *pair = &graph->pairs[i];
        graph->values[count] = pair->weight - graph->prices[pair->a] - graph->prices[pair->b];
        count += graph->values[count] > 0;
    }
    *toll = best_charge(graph->values, count, in_all);
    __int128 bound = 0;
    for (size_t i = 0; i < count && i < in_all; i++)
        bound += graph->values[i];
    for (uint32_t rack = 0; rack < graph->racks; rack++)
        bound += (__int128)graph->limits[rack] * graph->prices[rack];
    return bound;
}

static void set_prices(struct rt_graph *graph, int64_t toll)
{
    const size_t *first = graph->peers.first;
    const struct rt_edge *edges = graph->peers.edges;
    for (uint32_t rack = 0; rack < graph->racks; rack++) {
        if (first[rack + 1] - first[rack] <= graph->limits[rack])
            continue;
        size_t count = 0;
        for (size_t at = first[rack]; at < first[rack + 1]; at++) {
            graph->values[count] = edges[at].weight - toll - graph->prices[edges[at].peer];
            count += graph->values[count] > 0;
        }
        graph->prices[rack] = best_charge(graph->values, count, graph->limits[rack]);
    }
}

int64_t rt_heaviest_matching(struct rt_graph *graph, uint64_t in_all)
{
    memset(graph->prices, 0, graph->racks * sizeof *graph->prices);
    int64_t toll;
    __int128 best = set_toll(graph, in_all, &toll);
    for (int round = rt_graph_is_limited(graph) ? 0 : ROUNDS; round < ROUNDS; round++) {
        /* Prices that start from no toll end a little better on real traffic. */
        set_prices(graph, round ? toll : 0);
        __int128 bound = set_toll(graph, in_all, &toll);
        if (bound == best)
            break;
        best = bound < best ? bound : best;
    }
    return (int64_t)best;
}
