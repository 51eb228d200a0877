// SPDX-License-Identifier: MIT
/* A tree that can be rewired, with the load on every link and common ancestors in O(1).
 *
 * A rack's address spells the way to it from the root, a nonzero digit for each level, lowest bits
 * first. Two addresses agree up to the racks' deepest common ancestor. Levels that do not fit in
 * 63 bits are left out, and racks that deep are compared by walking. */
#pragma once

#include "optimizer/peers.h"

struct rt_place {
    uint32_t parent, depth;
    uint32_t size;       /* racks in the subtree */
    uint32_t low, high;  /* the least and the greatest of them */
    uint8_t children;    /* how many */
    uint8_t spare_ports; /* links that the rack could still take */
    uint8_t digit;       /* differs from those of its siblings */
    int64_t load;        /* the weight on the link to the parent */
};

struct rt_live_tree {
    uint32_t racks, root;
    unsigned ports;
    struct rt_place *places;
    uint32_t *children; /* `ports` entries for each rack */
    uint64_t *addresses;
    uint32_t *queue; /* scratch space for a list of racks, lent by the owner */

    unsigned digit_bits, address_levels;
    uint8_t levels_in_bits[64];
};

/* Hangs `rack` from `parent` by a link that carries `load`. */
struct rt_relink {
    uint32_t rack, parent;
    int64_t load;
};

/* Room for a tree of degree k + 1. False if memory runs out. */
bool rt_live_tree_init(struct rt_live_tree *wiring, uint32_t racks, unsigned k);
void rt_live_tree_release(struct rt_live_tree *wiring);

/* Becomes the tree of `parents`, and returns its cost. Racks from `first_stub` on have one port. */
int64_t rt_live_tree_set(struct rt_live_tree *wiring, const struct rt_peers *graph,
                         const uint32_t *parents, uint32_t first_stub);

/* Applies relinks that together leave a tree; listing upper racks first saves work. Returns how
 * many addresses changed. */
size_t rt_live_tree_relink(struct rt_live_tree *wiring, const struct rt_relink *relinks,
                           size_t count);

static inline const uint32_t *rt_live_tree_children(const struct rt_live_tree *wiring,
                                                    uint32_t rack)
{
    return wiring->children + (size_t)rack * wiring->ports;
}

static inline bool rt_live_tree_has_full_address(const struct rt_live_tree *wiring, uint32_t rack)
{
    return wiring->places[rack].depth <= wiring->address_levels;
}

/* A bit just past the full address of `rack`, to end comparisons with it. */
static inline uint64_t rt_live_tree_address_end(const struct rt_live_tree *wiring, uint32_t rack)
{
    return 1ULL << (wiring->places[rack].depth * wiring->digit_bits);
}

/* The depth of the deepest common ancestor of two addresses, given the end of one. */
static inline uint32_t rt_live_tree_shared_levels(const struct rt_live_tree *wiring, uint64_t a,
                                                  uint64_t b, uint64_t end)
{
    return wiring->levels_in_bits[__builtin_ctzll((a ^ b) | end)];
}
