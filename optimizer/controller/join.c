// SPDX-License-Identifier: MIT
#include "optimizer/controller/join.h"

#include <stdlib.h>

/* No rack gets all k children on one side of it, so a routing-based tree stays one. */
static bool has_room_on_right(const struct rt_tree *tree, uint32_t rack)
{
    unsigned count, on_right = 0;
    const uint32_t *children = rt_tree_children(tree, rack, &count);
    for (unsigned i = 0; i < count; i++)
        on_right += rt_tree_identifier(tree, children[i]) > rt_tree_identifier(tree, rack);
    return count < rt_tree_k(tree) && on_right < rt_tree_k(tree) - 1;
}

/* The shallowest rack with room whose subtree ends at the last identifier, or RT_NONE. Only those
 * can take the next identifiers and stay contiguous. */
static uint32_t open_rack(const struct rt_tree *tree)
{
    uint32_t found = RT_NONE;
    if (rt_tree_racks(tree) == 0)
        return found;
    for (uint32_t rack = rt_tree_rack(tree, rt_tree_racks(tree)); rack != RT_NONE;
         rack = rt_tree_parent(tree, rack))
        if (has_room_on_right(tree, rack))
            found = rack;
    return found;
}

/* Hangs racks first..end-1 from `parent` as at most `slots` balanced subtrees. */
static void hang(uint32_t *parents, unsigned k, uint32_t parent, unsigned slots, uint32_t first,
                 uint32_t end)
{
    for (; first < end && slots > 0; slots--) {
        uint32_t last = first + (end - first - 1) / slots, root = last - (last - first) / k;
        parents[root] = parent;
        hang(parents, k, root, k - 1, first, root);
        hang(parents, k, root, 1, root + 1, last + 1);
        first = last + 1;
    }
}

rt_status rt_tree_join(const struct rt_tree *tree, uint32_t racks, struct rt_tree **joined)
{
    uint32_t old = rt_tree_racks(tree);
    unsigned k = rt_tree_k(tree);
    if (racks == old)
        return rt_tree_copy(tree, joined);

    uint32_t *parents = calloc(2 * (size_t)racks, sizeof *parents);
    if (!parents)
        return RT_NO_MEMORY;
    uint32_t *identifiers = parents + racks;
    for (uint32_t rack = 0; rack < racks; rack++) {
        parents[rack] = rack < old ? rt_tree_parent(tree, rack) : RT_NONE;
        identifiers[rack] = rack < old ? rt_tree_identifier(tree, rack) : rack + 1;
    }

    uint32_t open = open_rack(tree);
    if (open != RT_NONE) {
        hang(parents, k, open, 1, old, racks);
    } else {
        /* No slot is free, but the root has a port to spare: the first new rack goes above it. */
        if (old > 0)
            parents[rt_tree_root(tree)] = old;
        hang(parents, k, old, k - 1, old + 1, racks);
    }
    rt_status status = rt_tree_new(racks, k, parents, identifiers, joined);
    free(parents);
    return status;
}
