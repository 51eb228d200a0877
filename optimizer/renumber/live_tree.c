// SPDX-License-Identifier: MIT
#include "optimizer/renumber/live_tree.h"

#include "optimizer/renumber/parents.h"

#include <stdlib.h>

bool rt_live_tree_init(struct rt_live_tree *wiring, uint32_t racks, unsigned k)
{
    unsigned ports = k + 1, digit_bits = 32 - (unsigned)__builtin_clz(ports);
    *wiring = (struct rt_live_tree){
        .racks = racks,
        .ports = ports,
        .places = calloc(racks, sizeof *wiring->places),
        .children = calloc((size_t)racks * ports, sizeof *wiring->children),
        .addresses = calloc(racks, sizeof *wiring->addresses),
        .digit_bits = digit_bits,
        .address_levels = 63 / digit_bits,
    };
    for (unsigned bits = 0; bits < 64; bits++)
        wiring->levels_in_bits[bits] = (uint8_t)(bits / digit_bits);
    if (wiring->places && wiring->children && wiring->addresses)
        return true;
    rt_live_tree_release(wiring);
    return false;
}

void rt_live_tree_release(struct rt_live_tree *wiring)
{
    free(wiring->places);
    free(wiring->children);
    free(wiring->addresses);
    *wiring = (struct rt_live_tree){0};
}

static void detach(struct rt_live_tree *wiring, uint32_t rack)
{
    struct rt_place *place = &wiring->places[rack];
    if (place->parent == RT_NONE)
        return;
    struct rt_place *parent = &wiring->places[place->parent];
    uint32_t *siblings = wiring->children + (size_t)place->parent * wiring->ports;
    unsigned slot = 0;
    while (siblings[slot] != rack)
        slot++;
    siblings[slot] = siblings[--parent->children];
    parent->spare_ports++;
    place->spare_ports++;
}

/* The rack keeps its digit if that is free, so that fewer addresses change. */
static void attach(struct rt_live_tree *wiring, uint32_t rack, uint32_t parent)
{
    struct rt_place *places = wiring->places, *place = &places[rack];
    place->parent = parent;
    if (parent == RT_NONE) {
        wiring->root = rack;
        return;
    }
    uint32_t *siblings = wiring->children + (size_t)parent * wiring->ports;
    unsigned __int128 taken = 1;
    for (unsigned slot = 0; slot < places[parent].children; slot++)
        taken |= (unsigned __int128)1 << places[siblings[slot]].digit;
    if ((taken >> place->digit) & 1)
        for (place->digit = 1; (taken >> place->digit) & 1;)
            place->digit++;
    siblings[places[parent].children++] = rack;
    places[parent].spare_ports--;
    place->spare_ports--;
}

/* Derives a rack's depth and address from its parent's; false if they were right already. */
static bool update_address(struct rt_live_tree *wiring, uint32_t rack)
{
    struct rt_place *place = &wiring->places[rack];
    uint32_t depth = 0;
    uint64_t address = 0;
    if (place->parent != RT_NONE) {
        depth = wiring->places[place->parent].depth + 1;
        address = wiring->addresses[place->parent];
        if (depth <= wiring->address_levels)
            address |= (uint64_t)place->digit << ((depth - 1) * wiring->digit_bits);
    }
    bool changed = depth != place->depth || address != wiring->addresses[rack];
    place->depth = depth;
    wiring->addresses[rack] = address;
    return changed;
}

/* Leaves the racks whose address changed in the queue, parents first, and returns their number. */
static size_t update_addresses_below(struct rt_live_tree *wiring, uint32_t top)
{
    size_t count = 0;
    if (update_address(wiring, top))
        wiring->queue[count++] = top;
    for (size_t next = 0; next < count; next++) {
        uint32_t rack = wiring->queue[next];
        const uint32_t *children = rt_live_tree_children(wiring, rack);
        for (unsigned slot = 0; slot < wiring->places[rack].children; slot++)
            if (update_address(wiring, children[slot]))
                wiring->queue[count++] = children[slot];
    }
    return count;
}

/* Derives a subtree's size and bounds from its children's; false if they were right already. */
static bool update_extent(struct rt_live_tree *wiring, uint32_t rack)
{
    struct rt_place *place = &wiring->places[rack];
    const uint32_t *children = rt_live_tree_children(wiring, rack);
    uint32_t size = 1, low = rack, high = rack;
    for (unsigned slot = 0; slot < place->children; slot++) {
        const struct rt_place *child = &wiring->places[children[slot]];
        size += child->size;
        low = child->low < low ? child->low : low;
        high = child->high > high ? child->high : high;
    }
    bool changed = size != place->size || low != place->low || high != place->high;
    place->size = size;
    place->low = low;
    place->high = high;
    return changed;
}

static size_t update_extents_above(struct rt_live_tree *wiring, uint32_t rack)
{
    size_t count = 0;
    for (; rack != RT_NONE && update_extent(wiring, rack); count++)
        rack = wiring->places[rack].parent;
    return count;
}

size_t rt_live_tree_relink(struct rt_live_tree *wiring, const struct rt_relink *relinks,
                           size_t count)
{
    size_t updated = 0;
    uint32_t *former_parents = wiring->queue;
    for (size_t i = 0; i < count; i++) {
        former_parents[i] = wiring->places[relinks[i].rack].parent;
        detach(wiring, relinks[i].rack);
    }
    for (size_t i = 0; i < count; i++) {
        attach(wiring, relinks[i].rack, relinks[i].parent);
        wiring->places[relinks[i].rack].load = relinks[i].load;
    }
    for (size_t i = count; i-- > 0;)
        updated += update_extents_above(wiring, relinks[i].parent);
    for (size_t i = count; i-- > 0;)
        updated += update_extents_above(wiring, former_parents[i]);
    for (size_t i = 0; i < count; i++)
        updated += update_addresses_below(wiring, relinks[i].rack);
    return updated;
}

/* Tarjan's offline method, which is linear however deep the tree: in postorder, the set of a
 * finished rack is named for its lowest unfinished ancestor. Each pair adds its weight at both
 * ends and takes it off twice where they meet, so a subtree's sum is what leaves it. */
static int64_t find_loads(struct rt_live_tree *wiring, const struct rt_peers *graph)
{
    struct rt_place *places = wiring->places;
    uint32_t *sets = wiring->queue;
    for (uint32_t rack = 0; rack < wiring->racks; rack++)
        sets[rack] = rack;
    int64_t cost = 0;
    for (uint32_t rack = wiring->root; rack != RT_NONE;) {
        const uint32_t *children = rt_live_tree_children(wiring, rack);
        unsigned slot = 0;
        while (slot < places[rack].children && sets[children[slot]] != children[slot])
            slot++;
        if (slot < places[rack].children) {
            rack = children[slot];
            continue;
        }
        for (size_t i = graph->first[rack]; i < graph->first[rack + 1]; i++) {
            const struct rt_edge *edge = &graph->edges[i];
            places[rack].load += edge->weight;
            if (sets[edge->peer] != edge->peer)
                places[rt_find_set(sets, edge->peer)].load -= 2 * edge->weight;
        }
        uint32_t parent = places[rack].parent;
        if (parent != RT_NONE) {
            cost += places[rack].load;
            places[parent].load += places[rack].load;
            sets[rack] = parent;
        }
        rack = parent;
    }
    return cost;
}

int64_t rt_live_tree_set(struct rt_live_tree *wiring, const struct rt_peers *graph,
                         const uint32_t *parents, uint32_t first_stub)
{
    for (uint32_t rack = 0; rack < wiring->racks; rack++)
        wiring->places[rack] = (struct rt_place){
            .depth = RT_NONE,
            .spare_ports = (uint8_t)(rack < first_stub ? wiring->ports : 1),
        };
    for (uint32_t rack = 0; rack < wiring->racks; rack++)
        attach(wiring, rack, parents[rack]);
    for (size_t i = update_addresses_below(wiring, wiring->root); i-- > 0;)
        update_extent(wiring, wiring->queue[i]);
    return find_loads(wiring, graph);
}
