// SPDX-License-Identifier: MIT
#include "optimizer/renumber/path.h"

static uint32_t meeting_depth(const struct rt_live_tree *wiring, uint32_t a, uint32_t b)
{
    const struct rt_place *places = wiring->places;
    uint32_t upper = places[a].depth < places[b].depth ? a : b;
    if (rt_live_tree_has_full_address(wiring, upper))
        return rt_live_tree_shared_levels(wiring, wiring->addresses[a], wiring->addresses[b],
                                          rt_live_tree_address_end(wiring, upper));
    while (a != b) {
        if (places[a].depth > places[b].depth)
            a = places[a].parent;
        else
            b = places[b].parent;
    }
    return places[a].depth;
}

void rt_path_trace(struct rt_path *path, uint32_t from, uint32_t to)
{
    const struct rt_place *places = path->wiring->places;
    uint32_t depth = meeting_depth(path->wiring, from, to);
    uint32_t top = places[from].depth - depth, length = top + places[to].depth - depth;
    for (uint32_t i = 0; i <= top; i++, from = places[from].parent) {
        path->stops[i] = from;
        path->joining[i] = 0;
    }
    for (uint32_t i = length; i > top; i--, to = places[to].parent) {
        path->stops[i] = to;
        path->joining[i] = 0;
    }
    path->top = top;
    path->length = length;
    path->steps += 2 * length;
}

/* The stop at which the way up from `rack` first meets the path, or else the top. */
static uint32_t climb_to_path(struct rt_path *path, uint32_t rack)
{
    const struct rt_place *places = path->wiring->places;
    uint32_t top = path->top, top_depth = places[path->stops[top]].depth;
    for (; places[rack].depth > top_depth; rack = places[rack].parent) {
        uint32_t below = places[rack].depth - top_depth;
        path->steps++;
        if (below <= top && path->stops[top - below] == rack)
            return top - below;
        if (below <= path->length - top && path->stops[top + below] == rack)
            return top + below;
    }
    return top;
}

static void add_by_climbing(struct rt_path *path, const uint32_t *racks, size_t count,
                            uint32_t ignored)
{
    const struct rt_peers *graph = path->graph;
    for (const uint32_t *rack = racks; rack < racks + count; rack++) {
        for (size_t i = graph->first[*rack]; i < graph->first[*rack + 1]; i++)
            if (graph->edges[i].peer != ignored)
                path->joining[climb_to_path(path, graph->edges[i].peer)] += graph->edges[i].weight;
        path->steps += 4 * (1 + graph->first[*rack + 1] - graph->first[*rack]);
    }
}

/* The hot loop of the whole search: no branch depends on a peer. */
static inline void add_racks(struct rt_path *path, const uint32_t *racks, size_t count,
                             uint32_t ignored)
{
    const struct rt_live_tree *wiring = path->wiring;
    uint32_t from = path->stops[0], to = path->stops[path->length];
    if (!rt_live_tree_has_full_address(wiring, from) ||
        !rt_live_tree_has_full_address(wiring, to)) {
        add_by_climbing(path, racks, count, ignored);
        return;
    }
    const uint64_t *addresses = wiring->addresses;
    uint64_t from_address = addresses[from], from_end = rt_live_tree_address_end(wiring, from);
    uint64_t to_address = addresses[to], to_end = rt_live_tree_address_end(wiring, to);
    int64_t *at_top = path->joining + path->top;
    const struct rt_peers *graph = path->graph;
    for (const uint32_t *rack = racks; rack < racks + count; rack++) {
        const struct rt_edge *edge = graph->edges + graph->first[*rack];
        const struct rt_edge *end = graph->edges + graph->first[*rack + 1];
        path->steps += 8 + (uint64_t)(end - edge);
        for (; edge < end; edge++) {
            uint64_t address = addresses[edge->peer];
            ptrdiff_t stop =
                (ptrdiff_t)rt_live_tree_shared_levels(wiring, address, to_address, to_end) -
                rt_live_tree_shared_levels(wiring, address, from_address, from_end);
            at_top[stop] += ignored != RT_NONE && edge->peer == ignored ? 0 : edge->weight;
        }
    }
}

void rt_path_add_rack(struct rt_path *path, uint32_t rack, uint32_t ignored)
{
    add_racks(path, &rack, 1, ignored);
}

void rt_path_add_subtree(struct rt_path *path, uint32_t top, uint32_t without)
{
    const struct rt_live_tree *wiring = path->wiring;
    uint32_t *racks = wiring->queue;
    size_t count = 0;
    racks[count++] = top;
    for (size_t next = 0; next < count; next++) {
        const uint32_t *children = rt_live_tree_children(wiring, racks[next]);
        for (unsigned slot = 0; slot < wiring->places[racks[next]].children; slot++)
            if (children[slot] != without)
                racks[count++] = children[slot];
    }
    add_racks(path, racks, count, RT_NONE);
}

void rt_path_shift_loads(struct rt_path *path, uint32_t from, uint32_t to)
{
    int64_t behind_less_ahead = 0;
    for (uint32_t i = 0; i <= path->length; i++)
        behind_less_ahead -= path->joining[i];
    for (uint32_t i = 0; i < to; i++) {
        behind_less_ahead += 2 * path->joining[i];
        if (i >= from)
            rt_path_link(path, i)->load += behind_less_ahead;
    }
}
