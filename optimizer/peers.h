// SPDX-License-Identifier: MIT
/* Demand as adjacency lists with whole weights, for searches that visit one rack's peers. */
#pragma once

#include "common/random.h"
#include "optimizer/racktree.h"

struct rt_edge {
    uint32_t peer;
    /* Some peer of the same rack. Over a rack's edges, each appears in proportion to its weight. */
    uint32_t likely_peer;
    int64_t weight;
};

struct rt_peers {
    uint32_t racks;
    /* Rack r has edges[first[r]] up to edges[first[r + 1]]; each pair is listed at both ends. */
    size_t *first;
    struct rt_edge *edges;
    /* The weight of each rack's pairs, and of all pairs. */
    int64_t *traffic, total;
};

struct rt_whole_pair {
    uint32_t a, b;
    int64_t weight;
};

/* Pairs that repeat are summed, and those of weight 0 left out. False if memory runs out. */
bool rt_peers_init(struct rt_peers *graph, uint32_t racks, const struct rt_whole_pair *pairs,
                   size_t count);

/* A demand among `racks` racks, in whole numbers that add up to at most `max_total`. Says, unless
 * `rounded` is NULL, whether that lost anything. False if memory runs out. */
bool rt_peers_of_demand(struct rt_peers *graph, const struct rt_demand *demand, uint32_t racks,
                        uint64_t max_total, bool *rounded);

/* The graph of `count` groups, where rack r of `fine` is in groups[r]. False if memory runs out. */
bool rt_peers_contract(struct rt_peers *graph, uint32_t count, const struct rt_peers *fine,
                       const uint32_t *groups);
void rt_peers_release(struct rt_peers *graph);

/* Each pair once, to be freed; NULL if memory runs out. */
struct rt_whole_pair *rt_peers_list_pairs(const struct rt_peers *graph);

static inline size_t rt_peers_pairs(const struct rt_peers *graph)
{
    return graph->first[graph->racks] / 2;
}

/* The traffic of the rack at one end of a typical unit of weight. */
double rt_peers_typical_traffic(const struct rt_peers *graph);

/* A peer of `rack`, drawn by weight; any rack if it has none. */
static inline uint32_t rt_peers_draw_peer(const struct rt_peers *graph, uint32_t rack,
                                          struct rt_random *random)
{
    uint32_t peers = (uint32_t)(graph->first[rack + 1] - graph->first[rack]);
    if (peers == 0)
        return rt_random_below(random, graph->racks);
    return graph->edges[graph->first[rack] + rt_random_below(random, peers)].likely_peer;
}
