// SPDX-License-Identifier: MIT
#include "optimizer/renumber/clusters.h"

#include <math.h>
#include <stdlib.h>

struct suitor {
    /* The rack with the best offer so far, and how good that is. */
    uint32_t rack;
    float affinity;
    /* Affinity is weight times both racks' scales, so that busy racks do not win by size alone. */
    float scale;
};

/* The suitor method finds the greedy matching without sorting: each rack makes its best offer that
 * beats the standing one, and whoever it displaces tries again. */
static void make_offers(const struct rt_peers *graph, struct suitor *suitors, uint32_t rack)
{
    while (rack != RT_NONE) {
        uint32_t chosen = RT_NONE;
        float best = 0;
        for (size_t i = graph->first[rack]; i < graph->first[rack + 1]; i++) {
            const struct suitor *peer = &suitors[graph->edges[i].peer];
            float affinity = (float)graph->edges[i].weight * (peer->scale * suitors[rack].scale);
            if (affinity > best && affinity > peer->affinity) {
                best = affinity;
                chosen = graph->edges[i].peer;
            }
        }
        if (chosen == RT_NONE)
            return;
        uint32_t displaced = suitors[chosen].rack;
        suitors[chosen].rack = rack;
        suitors[chosen].affinity = best;
        rack = displaced;
    }
}

static uint32_t heaviest_peer(const struct rt_peers *graph, uint32_t rack)
{
    uint32_t peer = graph->racks;
    int64_t weight = 0;
    for (size_t i = graph->first[rack]; i < graph->first[rack + 1]; i++) {
        if (graph->edges[i].weight > weight) {
            weight = graph->edges[i].weight;
            peer = graph->edges[i].peer;
        }
    }
    return peer;
}

uint32_t rt_pair_off(const struct rt_peers *graph, uint32_t *groups)
{
    uint32_t racks = graph->racks, count = 0;
    struct suitor *suitors = calloc(racks, sizeof *suitors);
    /* For each rack, and for none: a group of one whose heaviest peer that is. */
    uint32_t *waiting = calloc((size_t)racks + 1, sizeof *waiting);
    if (!suitors || !waiting) {
        free(suitors);
        free(waiting);
        return 0;
    }
    for (uint32_t rack = 0; rack < racks; rack++) {
        float traffic = (float)graph->traffic[rack];
        /* The jitter breaks ties, on which offers would not be returned. */
        float jitter = 1 + (float)(rt_mix(rack) >> 48) * 0x1p-22F;
        suitors[rack] = (struct suitor){RT_NONE, 0, jitter / sqrtf(traffic + 1)};
    }
    for (uint32_t rack = 0; rack < racks; rack++)
        make_offers(graph, suitors, rack);

    for (uint32_t rack = 0; rack < racks; rack++) {
        uint32_t mate = suitors[rack].rack;
        if (mate != RT_NONE && suitors[mate].rack == rack) {
            groups[rack] = mate < rack ? groups[mate] : count++;
            continue;
        }
        uint32_t *single = &waiting[heaviest_peer(graph, rack)];
        groups[rack] = *single ? *single - 1 : count++;
        *single = *single ? 0 : count;
    }
    free(suitors);
    free(waiting);
    return count;
}
