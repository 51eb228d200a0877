// SPDX-License-Identifier: MIT
#include "optimizer/online/network.h"

#include <stdlib.h>

static int compare_bounds(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static uint32_t lowest_below(const struct rt_tree *tree, uint32_t rack)
{
    unsigned count;
    const uint32_t *children = rt_tree_children(tree, rack, &count);
    return count && children[0] < rack ? lowest_below(tree, children[0]) : rack;
}

/* Recurses as deep as the tree, which starts balanced. */
static void copy_subtree(struct rt_network *network, const struct rt_tree *tree, uint32_t rack,
                         uint32_t parent, const uint32_t span[2])
{
    unsigned k = network->k, count, filled = 1;
    const uint32_t *children = rt_tree_children(tree, rack, &count);
    uint32_t *bounds = rt_bounds(network, k, rack), *slots = rt_slots(network, k, rack);
    network->uplinks[rack] = (struct rt_uplink){.parent = parent, .settled = parent};

    for (; filled < count; filled++)
        bounds[filled] = lowest_below(tree, children[filled]);
    /* Spare elements go to either side of the rack by turns, the first one above it. */
    for (unsigned spare = 1; filled < k; spare++)
        bounds[filled++] = rack + spare % 2;
    qsort(bounds + 1, k - 1, sizeof *bounds, compare_bounds);
    bounds[0] = span[0];
    bounds[k] = span[1];

    for (unsigned slot = 0; slot < k; slot++)
        slots[slot] = network->racks;
    for (unsigned i = 0; i < count; i++) {
        unsigned slot = rt_slot_of(bounds, k, children[i]);
        slots[slot] = children[i];
        copy_subtree(network, tree, children[i], rack, bounds + slot);
    }
}

rt_status rt_network_init(struct rt_network *network, const struct rt_tree *tree)
{
    uint32_t racks = rt_tree_racks(tree);
    size_t rows = (size_t)racks + 1;
    *network = (struct rt_network){.racks = racks, .k = rt_tree_k(tree)};
    network->uplinks = calloc(rows, sizeof *network->uplinks);
    network->tables = calloc(rows, (2 * network->k + 1) * sizeof *network->tables);
    network->touched = calloc(rows, sizeof *network->touched);
    if (!network->uplinks || !network->tables || !network->touched) {
        rt_network_clear(network);
        return RT_NO_MEMORY;
    }
    /* Touched for good, so that it is never listed. */
    network->uplinks[racks] = (struct rt_uplink){racks, racks, true};
    copy_subtree(network, tree, rt_tree_root(tree), racks, (uint32_t[]){0, racks});
    return RT_OK;
}

void rt_network_clear(struct rt_network *network)
{
    free(network->uplinks);
    free(network->tables);
    free(network->touched);
    *network = (struct rt_network){0};
}

uint32_t rt_network_settle(struct rt_network *network)
{
    uint32_t removed = 0;
    for (uint32_t i = 0; i < network->touched_count; i++) {
        uint32_t rack = network->touched[i];
        struct rt_uplink *uplink = &network->uplinks[rack];
        /* A link that was only turned upside down is still the same link. */
        removed += (uplink->settled != network->racks) & (uplink->settled != uplink->parent) &
                   (rt_parent(network, uplink->settled) != rack);
        uplink->settled = uplink->parent;
        uplink->touched = false;
    }
    network->touched_count = 0;
    /* Every tree has n - 1 links, so as many were added. */
    return 2 * removed;
}

static struct rt_meeting climb_to_span(const struct rt_network *network, uint32_t rack,
                                       uint32_t other)
{
    uint32_t hops = 0;
    for (; !rt_spans(network, rack, other); hops++)
        rack = rt_parent(network, rack);
    return (struct rt_meeting){rack, hops};
}

struct rt_meeting rt_network_meet(const struct rt_network *network, uint32_t a, uint32_t b)
{
    struct rt_meeting from_a = climb_to_span(network, a, b), from_b = climb_to_span(network, b, a);
    /* They stop apart only if one rack is an ancestor of the other, and in a span below itself.
     * Which one is not known, so both climb on; the wrong one waits at the root. */
    uint32_t above_a = from_a.ancestor, above_b = from_b.ancestor, hops = from_a.hops + from_b.hops;
    if (above_a == above_b)
        return (struct rt_meeting){above_a, hops};
    for (; above_a != b && above_b != a; hops++) {
        if (rt_parent(network, above_a) != network->racks)
            above_a = rt_parent(network, above_a);
        if (rt_parent(network, above_b) != network->racks)
            above_b = rt_parent(network, above_b);
    }
    return (struct rt_meeting){above_a == b ? b : a, hops};
}
