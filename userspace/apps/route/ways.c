// SPDX-License-Identifier: MIT
#include "userspace/apps/route/ways.h"

#include "userspace/base/memory.h"
#include "userspace/model/demand.h"

#include <assert.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>

struct ways ways_between(const struct rt_wiring *graph, uint32_t src, uint32_t dst)
{
    uint32_t racks = rt_wiring_racks(graph), *distances = allocate(racks, sizeof *distances);
    double *counts = allocate(racks, sizeof *counts);
    require_ok(rt_wiring_distances(graph, dst, distances));
    uint32_t *queue = allocate(racks, sizeof *queue), queued = 0;
    counts[queue[queued++] = dst] = 1;
    for (uint32_t at = 0; at < queued; at++) {
        uint32_t rack = queue[at], links;
        const uint32_t *far = rt_wiring_neighbours(graph, rack, &links);
        for (uint32_t i = 0; i < links; i++) {
            if (distances[far[i]] <= distances[rack] || (i > 0 && far[i] == far[i - 1]))
                continue;
            if (counts[far[i]] == 0)
                queue[queued++] = far[i];
            counts[far[i]] = fmin(counts[far[i]] + counts[rack], DBL_MAX);
        }
    }
    free(queue);
    return (struct ways){graph, src, distances[src], counts[src], distances, counts};
}

void ways_clear(struct ways *ways)
{
    free(ways->distances);
    free(ways->counts);
}

double ways_get(const struct ways *ways, unsigned index, uint32_t *racks)
{
    assert(index < ways->count);
    double share = 1, to_skip = index;
    racks[0] = ways->src;
    for (uint32_t hop = 0; hop < ways->hops; hop++) {
        uint32_t links, nearer = 0, next = RT_NONE;
        const uint32_t *far = rt_wiring_neighbours(ways->graph, racks[hop], &links);
        for (uint32_t i = 0; i < links; i++) {
            if (ways->distances[far[i]] >= ways->distances[racks[hop]])
                continue;
            nearer++;
            if (next != RT_NONE || (i > 0 && far[i] == far[i - 1]))
                continue;
            if (to_skip < ways->counts[far[i]])
                next = far[i];
            else
                to_skip -= ways->counts[far[i]];
        }
        share *= (double)rt_wiring_links_between(ways->graph, racks[hop], next) / nearer;
        racks[hop + 1] = next;
    }
    return share;
}
