// SPDX-License-Identifier: MIT
/* How two trees differ. Links have no direction, so moving the root changes nothing. */
#include "optimizer/tree.h"

bool rt_tree_linked(const struct rt_tree *tree, uint32_t a, uint32_t b)
{
    return a < tree->racks && b < tree->racks &&
           (tree->nodes[a].parent == b || tree->nodes[b].parent == a);
}

static uint32_t links_not_in(const struct rt_tree *tree, const struct rt_tree *other)
{
    uint32_t count = 0;
    for (uint32_t rack = 0; rack < tree->racks; rack++)
        count += rack != tree->root && !rt_tree_linked(other, rack, tree->nodes[rack].parent);
    return count;
}

uint32_t rt_tree_changes(const struct rt_tree *from, const struct rt_tree *to)
{
    return links_not_in(from, to) + links_not_in(to, from);
}
