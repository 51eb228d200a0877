// SPDX-License-Identifier: MIT
/* With ports unlimited, the best tree for a demand is its Gomory-Hu tree, and costs the sum of that
 * tree's n - 1 minimum cuts (Hu, Optimum Communication Spanning Trees, 1974). Gusfield's method
 * finds the cuts, each by Dinic's flow. Any flow is at most its cut, so whatever has been summed
 * when the work runs out is still a bound. */
#include <stdlib.h>
#include <sys/param.h>

#include "common/check.h"
#include "optimizer/bound/graph.h"

/* Edges that may be looked at: a few hundredths of a second. */
enum { WORK = 20000000 };

struct arc {
    int64_t room;
    size_t reverse;
};

struct visit {
    size_t next_edge;
    uint32_t level; /* hops from the source by arcs with room, or RT_NONE */
    uint32_t sink;  /* the rack from which this one is still to be cut */
};

struct flow {
    const struct rt_peers *peers;
    struct arc *arcs; /* by edge */
    struct visit *racks;
    uint32_t *queue;
    size_t *path;
    int64_t work;
};

/* Finds each edge's reverse, by listing the edges that arrive at each rack. */
static bool pair_arcs(struct flow *flow)
{
    const struct rt_peers *peers = flow->peers;
    size_t *arriving = malloc(peers->first[peers->racks] * sizeof *arriving);
    uint32_t *from = malloc(peers->first[peers->racks] * sizeof *from);
    bool allocated = arriving && from;
    for (uint32_t rack = 0; allocated && rack < peers->racks; rack++)
        flow->racks[rack].next_edge = peers->first[rack];
    for (uint32_t rack = 0; allocated && rack < peers->racks; rack++)
        for (size_t edge = peers->first[rack]; edge < peers->first[rack + 1]; edge++) {
            size_t at = flow->racks[peers->edges[edge].peer].next_edge++;
            arriving[at] = edge;
            from[at] = rack;
        }
    for (uint32_t rack = 0; allocated && rack < peers->racks; rack++) {
        for (size_t at = peers->first[rack]; at < peers->first[rack + 1]; at++)
            flow->path[from[at]] = arriving[at];
        for (size_t edge = peers->first[rack]; edge < peers->first[rack + 1]; edge++)
            flow->arcs[edge].reverse = flow->path[peers->edges[edge].peer];
    }
    free(arriving);
    free(from);
    return allocated;
}

/* Stops once it has reached the sink. If it cannot, the levels mark the source's side of a cut. */
static bool find_levels(struct flow *flow, uint32_t source, uint32_t sink)
{
    const struct rt_peers *peers = flow->peers;
    for (uint32_t rack = 0; rack < peers->racks; rack++) {
        flow->racks[rack].level = RT_NONE;
        flow->racks[rack].next_edge = peers->first[rack];
    }
    flow->work -= peers->racks;
    flow->racks[source].level = 0;
    flow->queue[0] = source;
    for (uint32_t head = 0, tail = 1; head < tail && flow->racks[sink].level == RT_NONE; head++) {
        uint32_t rack = flow->queue[head];
        for (size_t edge = peers->first[rack]; edge < peers->first[rack + 1]; edge++) {
            uint32_t peer = peers->edges[edge].peer;
            flow->work--;
            if (flow->arcs[edge].room > 0 && flow->racks[peer].level == RT_NONE) {
                flow->racks[peer].level = flow->racks[rack].level + 1;
                flow->queue[tail++] = peer;
            }
        }
    }
    return flow->racks[sink].level != RT_NONE;
}

/* Fills one path of rising levels, and returns what it took; 0 if there is none left. */
static int64_t fill_path(struct flow *flow, uint32_t source, uint32_t sink)
{
    const struct rt_peers *peers = flow->peers;
    uint32_t length = 0;
    for (uint32_t rack = source; rack != sink; flow->work--) {
        size_t edge = flow->racks[rack].next_edge;
        if (edge == peers->first[rack + 1] || length == flow->racks[sink].level) {
            if (length == 0)
                return 0;
            rack = peers->edges[flow->arcs[flow->path[--length]].reverse].peer;
            flow->racks[rack].next_edge++;
        } else if (flow->arcs[edge].room > 0 &&
                   flow->racks[peers->edges[edge].peer].level == length + 1) {
            flow->path[length++] = edge;
            rack = peers->edges[edge].peer;
        } else {
            flow->racks[rack].next_edge++;
        }
    }
    int64_t amount = INT64_MAX;
    for (uint32_t i = 0; i < length; i++)
        amount = MIN(amount, flow->arcs[flow->path[i]].room);
    assert(amount > 0);
    for (uint32_t i = 0; i < length; i++) {
        struct arc *arc = &flow->arcs[flow->path[i]];
        arc->room -= amount;
        flow->arcs[arc->reverse].room += amount;
    }
    return amount;
}

static uint64_t cut_off(struct flow *flow, uint32_t source)
{
    const struct rt_peers *peers = flow->peers;
    for (size_t edge = 0; edge < peers->first[peers->racks]; edge++)
        flow->arcs[edge].room = peers->edges[edge].weight;
    flow->work -= (int64_t)rt_peers_pairs(peers);
    uint32_t sink = flow->racks[source].sink;
    uint64_t sum = 0;
    while (flow->work > 0 && find_levels(flow, source, sink))
        for (int64_t amount; flow->work > 0 && (amount = fill_path(flow, source, sink));)
            sum += (uint64_t)amount;
    for (uint32_t rack = source + 1; rack < peers->racks; rack++)
        if (flow->racks[rack].sink == sink && flow->racks[rack].level != RT_NONE)
            flow->racks[rack].sink = source;
    return sum;
}

rt_status rt_raise_to_gomory_hu(const struct rt_peers *peers, uint64_t *cost)
{
    /* A star around the busiest rack is a tree too, so the bound is at most its cost. */
    int64_t busiest = 0;
    for (uint32_t rack = 0; rack < peers->racks; rack++)
        busiest = MAX(busiest, peers->traffic[rack]);
    size_t pairs = rt_peers_pairs(peers);
    if (peers->racks == 0 || *cost >= (uint64_t)(2 * peers->total - busiest) ||
        (pairs + peers->racks) > WORK / peers->racks)
        return RT_OK;

    struct flow flow = {
        .peers = peers,
        .arcs = calloc(2 * pairs, sizeof *flow.arcs),
        .racks = calloc(peers->racks, sizeof *flow.racks),
        .queue = calloc(peers->racks, sizeof *flow.queue),
        .path = calloc(peers->racks, sizeof *flow.path),
        .work = WORK,
    };
    bool allocated = flow.arcs && flow.racks && flow.queue && flow.path && pair_arcs(&flow);
    uint64_t sum = 0;
    for (uint32_t rack = 1; allocated && rack < peers->racks && flow.work > 0; rack++)
        if (peers->traffic[rack] > 0)
            sum += cut_off(&flow, rack);
    *cost = MAX(*cost, sum);
    free(flow.arcs);
    free(flow.racks);
    free(flow.queue);
    free(flow.path);
    return allocated ? RT_OK : RT_NO_MEMORY;
}
