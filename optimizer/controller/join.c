// SPDX-License-Identifier: MIT
#include "optimizer/controller/join.h"

#include <stdlib.h>

/* No rack gets all k children on one side of it, so a routing-based tree stays one. */
static bool has_room_on_right(const struct rt_tree *tree, unsigned k, uint32_t rack)
{
    unsigned count, on_right = 0;
    const uint32_t *children = rt_tree_children(tree, rack, &count);
    for (unsigned i = 0; i < count; i++)
        on_right += rt_tree_identifier(tree, children[i]) > rt_tree_identifier(tree, rack);
    return count < k && on_right < k - 1;
}

/* The shallowest rack with room whose subtree ends at the last identifier, or RT_NONE. Only those
 * can take the next identifiers and stay contiguous. */
static uint32_t open_rack(const struct rt_tree *tree, unsigned k)
{
    uint32_t found = RT_NONE;
    for (uint32_t rack = rt_tree_rack(tree, rt_tree_racks(tree)); rack != RT_NONE;
         rack = rt_tree_parent(tree, rack))
        if (has_room_on_right(tree, k, rack))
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

static void hang_new_racks(const struct rt_tree *tree, uint32_t racks, unsigned k,
                           uint32_t *parents)
{
    uint32_t old = tree ? rt_tree_racks(tree) : 0;
    uint32_t open = old > 0 ? open_rack(tree, k) : RT_NONE;
    if (open != RT_NONE) {
        hang(parents, k, open, 1, old, racks);
    } else if (racks > old) {
        /* No slot is free, but the root has a port to spare: the first new rack goes above it. */
        if (old > 0)
            parents[rt_tree_root(tree)] = old;
        hang(parents, k, old, k - 1, old + 1, racks);
    }
}

rt_status rt_join_racks(const struct rt_tree *tree, uint32_t racks, unsigned k,
                        struct rt_wiring **joined)
{
    uint32_t old = tree ? rt_tree_racks(tree) : 0;
    uint32_t *parents = calloc(2 * (size_t)racks + 1, sizeof *parents);
    if (!parents)
        return RT_NO_MEMORY;
    uint32_t *identifiers = parents + racks;
    for (uint32_t rack = 0; rack < racks; rack++) {
        parents[rack] = rack < old ? rt_tree_parent(tree, rack) : RT_NONE;
        identifiers[rack] = rack < old ? rt_tree_identifier(tree, rack) : rack + 1;
    }
    hang_new_racks(tree, racks, k, parents);
    struct rt_tree *grown = NULL;
    rt_status status = rt_tree_new(racks, k, parents, identifiers, &grown);
    if (!status)
        status = rt_wiring_new(grown, NULL, 0, joined);
    rt_tree_free(grown);
    free(parents);
    return status;
}
