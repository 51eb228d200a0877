// SPDX-License-Identifier: MIT
/* Routing arrays, and the forwarding that they describe. */
#include "optimizer/tree.h"

#include <assert.h>

void rt_tree_routing(const struct rt_tree *tree, uint32_t rack, bool routing_based,
                     struct rt_routing *routing)
{
    assert(tree->k <= RT_MAX_K);
    const struct rt_node *node = &tree->nodes[rack];
    const uint32_t *children = tree->children + node->child_start;
    unsigned count = node->child_count, left = 0;
    while (left < count && tree->nodes[children[left]].identifier < node->identifier)
        left++;
    bool own_element = routing_based && left < tree->k && count - left < tree->k;

    routing->first = node->first;
    routing->last = node->first + node->size - 1;
    for (unsigned slot = 0; slot < tree->k; slot++)
        routing->slots[slot] = RT_NONE;
    for (unsigned slot = 0; slot + 1 < tree->k; slot++)
        routing->elements[slot] = routing->last + 0.5;

    /* With no child to its left, the rack's own element closes an empty first slot. */
    unsigned slot = own_element && left == 0 ? 1 : 0;
    for (unsigned c = 0; c < count; c++, slot++) {
        const struct rt_node *child = &tree->nodes[children[c]];
        routing->slots[slot] = children[c];
        if (slot + 1 < tree->k)
            routing->elements[slot] = child->first + child->size - 0.5;
    }
    if (own_element)
        routing->elements[left > 0 ? left - 1 : 0] = node->identifier;
}

uint32_t rt_tree_next_hop(const struct rt_tree *tree, uint32_t rack, uint32_t destination)
{
    if (rack == destination)
        return RT_NONE;
    const struct rt_node *node = &tree->nodes[rack];
    uint32_t identifier = tree->nodes[destination].identifier;
    if (identifier - node->first >= node->size)
        return node->parent;
    const uint32_t *child = tree->children + node->child_start;
    while (identifier >= tree->nodes[*child].first + tree->nodes[*child].size)
        child++;
    return *child;
}
