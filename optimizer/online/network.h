// SPDX-License-Identifier: MIT
/* A k-ary search tree network that rotations can change, and that knows which links they changed.
 *
 * Each rack has a table of k + 1 bounds and k slots. Slot i spans the racks from bounds[i] up to
 * but not including bounds[i + 1]; the inner k - 1 bounds are the routing elements, and the outer
 * two are the rack's span. The invariant:
 *
 *   1. A child's span is that of the slot it hangs in, and the root's is all racks.
 *   2. Every rack lies in its own span.
 *
 * So a search from the root finds every rack, and a span holds the rack's subtree and otherwise
 * only ancestors. A rotation deals out the same bounds in the same order, so it leaves the span and
 * the members of every other subtree as they were. */
#pragma once

#include "optimizer/racktree.h"

struct rt_uplink {
    uint32_t parent;
    uint32_t settled; /* the parent at the last rt_network_settle */
    bool touched;
};

struct rt_network {
    /* Empty slots and the root's parent hold `racks`. That spare rack has an uplink and a table
     * that may be written and mean nothing, which saves rotations their hardest branches. */
    uint32_t racks;
    unsigned k;
    struct rt_uplink *uplinks;
    uint32_t *tables;
    /* The racks whose parent was set since the last rt_network_settle, each once. */
    uint32_t *touched;
    uint32_t touched_count;
};

/* A network with the links of `tree`, which must not be renumbered. */
rt_status rt_network_init(struct rt_network *network, const struct rt_tree *tree);
void rt_network_clear(struct rt_network *network);

/* Returns the links added plus removed since the last call. */
uint32_t rt_network_settle(struct rt_network *network);

/* The lowest common ancestor of two racks, and the hops between them. */
struct rt_meeting {
    uint32_t ancestor, hops;
};

struct rt_meeting rt_network_meet(const struct rt_network *network, uint32_t a, uint32_t b);

/* `k` is the network's; it is passed so that a constant can stand for it. */
static inline uint32_t *rt_bounds(const struct rt_network *network, unsigned k, uint32_t rack)
{
    return network->tables + (size_t)rack * (2 * k + 1);
}

static inline uint32_t *rt_slots(const struct rt_network *network, unsigned k, uint32_t rack)
{
    return rt_bounds(network, k, rack) + k + 1;
}

/* Which of `count` slots spans `rack`. */
static inline unsigned rt_slot_of(const uint32_t *bounds, unsigned count, uint32_t rack)
{
    unsigned slot = 0;
    for (unsigned i = 1; i < count; i++)
        slot += bounds[i] <= rack;
    return slot;
}

static inline bool rt_spans(const struct rt_network *network, uint32_t rack, uint32_t other)
{
    const uint32_t *bounds = rt_bounds(network, network->k, rack);
    return other - bounds[0] < bounds[network->k] - bounds[0];
}

static inline uint32_t rt_parent(const struct rt_network *network, uint32_t rack)
{
    return network->uplinks[rack].parent;
}

static inline void rt_touch(struct rt_network *network, uint32_t rack)
{
    network->touched[network->touched_count] = rack;
    network->touched_count += !network->uplinks[rack].touched;
    network->uplinks[rack].touched = true;
}

static inline void rt_set_parent(struct rt_network *network, uint32_t rack, uint32_t parent)
{
    rt_touch(network, rack);
    network->uplinks[rack].parent = parent;
}
