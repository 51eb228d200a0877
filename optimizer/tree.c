// SPDX-License-Identifier: MIT
/* Makes a search tree from a list of parents, and checks that it is one. */
#include "optimizer/tree.h"

#include <stdlib.h>
#include <string.h>

static size_t tree_bytes(uint32_t racks)
{
    return sizeof(struct rt_tree) + racks * (sizeof(struct rt_node) + 3 * sizeof(uint32_t));
}

static void place_arrays(struct rt_tree *tree)
{
    tree->children = (uint32_t *)(tree->nodes + tree->racks);
    tree->top_down = tree->children + tree->racks;
    tree->by_identifier = tree->top_down + tree->racks;
}

static rt_status set_parents(struct rt_tree *tree, const uint32_t *parents)
{
    for (uint32_t rack = 0; rack < tree->racks; rack++) {
        uint32_t parent = tree->nodes[rack].parent = parents[rack];
        if (parent == RT_NONE && tree->root == RT_NONE)
            tree->root = rack;
        else if (parent >= tree->racks)
            return RT_NOT_A_TREE;
        else if (++tree->nodes[parent].child_count > tree->k)
            return RT_TOO_MANY_CHILDREN;
    }
    return tree->root == RT_NONE && tree->racks > 0 ? RT_NOT_A_TREE : RT_OK;
}

static rt_status set_identifiers(struct rt_tree *tree, const uint32_t *identifiers)
{
    memset(tree->by_identifier, 0xff, tree->racks * sizeof(uint32_t));
    for (uint32_t rack = 0; rack < tree->racks; rack++) {
        uint32_t identifier = identifiers ? identifiers[rack] : rack + 1;
        if (identifier - 1 >= tree->racks || tree->by_identifier[identifier - 1] != RT_NONE)
            return RT_INVALID;
        tree->nodes[rack].identifier = identifier;
        tree->by_identifier[identifier - 1] = rack;
    }
    return RT_OK;
}

/* Going by identifier puts the children of a search tree in order. */
static void list_children(struct rt_tree *tree)
{
    uint32_t start = 0;
    for (uint32_t rack = 0; rack < tree->racks; rack++) {
        struct rt_node *node = &tree->nodes[rack];
        node->child_start = start;
        start += node->child_count;
        node->child_count = 0;
    }
    for (uint32_t i = 0; i < tree->racks; i++) {
        uint32_t rack = tree->by_identifier[i];
        if (rack == tree->root)
            continue;
        struct rt_node *parent = &tree->nodes[tree->nodes[rack].parent];
        tree->children[parent->child_start + parent->child_count++] = rack;
    }
}

static rt_status measure_subtrees(struct rt_tree *tree)
{
    uint32_t reached = 0;
    if (tree->racks > 0)
        tree->top_down[reached++] = tree->root;
    for (uint32_t i = 0; i < reached; i++) {
        const struct rt_node *node = &tree->nodes[tree->top_down[i]];
        for (uint32_t c = 0; c < node->child_count; c++) {
            uint32_t child = tree->children[node->child_start + c];
            tree->nodes[child].depth = node->depth + 1;
            tree->top_down[reached++] = child;
        }
    }
    if (reached < tree->racks)
        return RT_NOT_A_TREE;

    while (reached-- > 0) {
        struct rt_node *node = &tree->nodes[tree->top_down[reached]];
        node->size++;
        if (node->parent != RT_NONE)
            tree->nodes[node->parent].size += node->size;
    }
    return RT_OK;
}

/* Deals each subtree's run of identifiers out to its root and its children, left to right. The
 * root takes the first if `numbering`, and else must find its own between two children. */
static rt_status deal_identifiers(struct rt_tree *tree, bool numbering)
{
    if (tree->racks > 0)
        tree->nodes[tree->root].first = 1;
    for (uint32_t i = 0; i < tree->racks; i++) {
        uint32_t rack = tree->top_down[i];
        struct rt_node *node = &tree->nodes[rack];
        if (numbering) {
            node->identifier = node->first;
            tree->by_identifier[node->first - 1] = rack;
        }
        uint32_t next = node->first;
        bool placed = false;
        for (uint32_t c = 0; c < node->child_count; c++) {
            if (next == node->identifier) {
                placed = true;
                next++;
            }
            struct rt_node *child = &tree->nodes[tree->children[node->child_start + c]];
            child->first = next;
            next += child->size;
        }
        if (!placed && next != node->identifier)
            return RT_NOT_A_SEARCH_TREE;
    }
    return RT_OK;
}

static void find_chains(struct rt_tree *tree)
{
    for (uint32_t i = 0; i < tree->racks; i++) {
        uint32_t rack = tree->top_down[i];
        struct rt_node *node = &tree->nodes[rack];
        bool continues = i > 0 && node->size > tree->nodes[node->parent].size / 2;
        node->chain_top = continues ? tree->nodes[node->parent].chain_top : rack;
    }
}

rt_status rt_tree_new_of_any_k(uint32_t racks, unsigned k, const uint32_t *parents,
                               const uint32_t *identifiers, bool numbering, struct rt_tree **made)
{
    if (k < RT_MIN_K || racks == RT_NONE || (racks > 0 && !parents))
        return RT_INVALID;
    struct rt_tree *tree = calloc(1, tree_bytes(racks));
    if (!tree)
        return RT_NO_MEMORY;
    tree->racks = racks;
    tree->k = k;
    tree->root = RT_NONE;
    place_arrays(tree);

    rt_status status = set_parents(tree, parents);
    if (status == RT_OK)
        status = set_identifiers(tree, identifiers);
    if (status == RT_OK) {
        list_children(tree);
        status = measure_subtrees(tree);
    }
    if (status == RT_OK)
        status = deal_identifiers(tree, numbering);
    if (status != RT_OK) {
        free(tree);
        return status;
    }
    find_chains(tree);
    *made = tree;
    return RT_OK;
}

rt_status rt_tree_new(uint32_t racks, unsigned k, const uint32_t *parents,
                      const uint32_t *identifiers, struct rt_tree **tree)
{
    return k > RT_MAX_K ? RT_INVALID
                        : rt_tree_new_of_any_k(racks, k, parents, identifiers, false, tree);
}

rt_status rt_tree_new_numbered(uint32_t racks, unsigned k, const uint32_t *parents,
                               struct rt_tree **tree)
{
    return k > RT_MAX_K ? RT_INVALID : rt_tree_new_of_any_k(racks, k, parents, NULL, true, tree);
}

rt_status rt_tree_new_wide(uint32_t racks, unsigned k, const uint32_t *parents,
                           const uint32_t *identifiers, struct rt_tree **tree)
{
    return rt_tree_new_of_any_k(racks, k, parents, identifiers, false, tree);
}

rt_status rt_tree_copy(const struct rt_tree *tree, struct rt_tree **copy)
{
    struct rt_tree *made = malloc(tree_bytes(tree->racks));
    if (!made)
        return RT_NO_MEMORY;
    memcpy(made, tree, tree_bytes(tree->racks));
    place_arrays(made);
    *copy = made;
    return RT_OK;
}

void rt_tree_free(struct rt_tree *tree)
{
    free(tree);
}

uint32_t rt_tree_racks(const struct rt_tree *tree)
{
    return tree->racks;
}

unsigned rt_tree_k(const struct rt_tree *tree)
{
    return tree->k;
}

uint32_t rt_tree_root(const struct rt_tree *tree)
{
    return tree->root;
}

uint32_t rt_tree_parent(const struct rt_tree *tree, uint32_t rack)
{
    return tree->nodes[rack].parent;
}

const uint32_t *rt_tree_children(const struct rt_tree *tree, uint32_t rack, unsigned *count)
{
    *count = tree->nodes[rack].child_count;
    return tree->children + tree->nodes[rack].child_start;
}

uint32_t rt_tree_depth(const struct rt_tree *tree, uint32_t rack)
{
    return tree->nodes[rack].depth;
}

uint32_t rt_tree_size(const struct rt_tree *tree, uint32_t rack)
{
    return tree->nodes[rack].size;
}

uint32_t rt_tree_identifier(const struct rt_tree *tree, uint32_t rack)
{
    return tree->nodes[rack].identifier;
}

uint32_t rt_tree_rack(const struct rt_tree *tree, uint32_t identifier)
{
    return tree->by_identifier[identifier - 1];
}
