// SPDX-License-Identifier: MIT
#include "tests/support/tree_check.h"

#include <stdlib.h>

struct subtree {
    uint32_t size, lowest, highest;
    unsigned left, right;
    bool identifier_taken;
};

static const char *gather(const struct rt_tree *tree, uint32_t racks, struct subtree *subtrees)
{
    for (uint32_t rack = 0; rack < racks; rack++) {
        uint32_t id = rt_tree_identifier(tree, rack), steps = 0, top = rack;
        if (id < 1 || id > racks || subtrees[id - 1].identifier_taken)
            return "the identifiers are not 1..n";
        subtrees[id - 1].identifier_taken = true;
        for (uint32_t at = rack; at != RT_NONE; at = rt_tree_parent(tree, at)) {
            if (at >= racks || steps++ == racks)
                return "a rack does not lead to a root";
            struct subtree *subtree = &subtrees[top = at];
            if (subtree->size++ == 0 || id < subtree->lowest)
                subtree->lowest = id;
            if (id > subtree->highest)
                subtree->highest = id;
        }
        if (top != rt_tree_root(tree))
            return "there is more than one root";
        uint32_t parent = rt_tree_parent(tree, rack);
        if (parent != RT_NONE && id < rt_tree_identifier(tree, parent))
            subtrees[parent].left++;
        else if (parent != RT_NONE)
            subtrees[parent].right++;
    }
    return NULL;
}

const char *tree_fault(const struct rt_tree *tree, uint32_t racks, unsigned k, bool routing_based)
{
    if (rt_tree_racks(tree) != racks || rt_tree_k(tree) != k)
        return "the number of racks or k is not the one asked for";
    struct subtree *subtrees = calloc((size_t)racks + 1, sizeof *subtrees);
    if (!subtrees)
        abort();
    const char *fault = gather(tree, racks, subtrees);
    for (uint32_t rack = 0; !fault && rack < racks; rack++) {
        const struct subtree *subtree = &subtrees[rack];
        if (subtree->left + subtree->right > k)
            fault = "a rack has more than k children";
        else if (routing_based && (subtree->left == k || subtree->right == k))
            fault = "a rack has k children on one side";
        else if (subtree->highest - subtree->lowest + 1 != subtree->size)
            fault = "a subtree's identifiers are not contiguous";
    }
    free(subtrees);
    return fault;
}

bool keeps_identifiers(const struct rt_tree *tree)
{
    uint32_t rack = 0;
    while (rack < rt_tree_racks(tree) && rt_tree_rack(tree, rack + 1) == rack)
        rack++;
    return rack == rt_tree_racks(tree);
}

uint32_t *tree_parents(const struct rt_tree *tree)
{
    uint32_t *parents = calloc((size_t)rt_tree_racks(tree) + 1, sizeof *parents);
    if (!parents)
        abort();
    for (uint32_t rack = 0; rack < rt_tree_racks(tree); rack++)
        parents[rack] = rt_tree_parent(tree, rack);
    return parents;
}

static uint32_t depth_of(const uint32_t *parents, uint32_t rack)
{
    uint32_t depth = 0;
    for (; parents[rack] != RT_NONE; rack = parents[rack])
        depth++;
    return depth;
}

rt_weight walked_cost(const uint32_t *parents, const struct rt_demand *demand)
{
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    rt_weight cost = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t a = pairs[i].a, b = pairs[i].b, hops = 0;
        for (int64_t lead = (int64_t)depth_of(parents, a) - depth_of(parents, b); a != b; hops++) {
            if (lead > 0)
                a = parents[a];
            else
                b = parents[b];
            lead += lead > 0 ? -1 : 1;
        }
        cost += pairs[i].weight * hops;
    }
    return cost;
}

rt_weight walked_tree_cost(const struct rt_tree *tree, const struct rt_demand *demand)
{
    uint32_t *parents = tree_parents(tree);
    rt_weight cost = walked_cost(parents, demand);
    free(parents);
    return cost;
}

uint32_t tree_height(const struct rt_tree *tree)
{
    uint32_t *parents = tree_parents(tree), height = 0;
    for (uint32_t rack = 0; rack < rt_tree_racks(tree); rack++) {
        uint32_t depth = depth_of(parents, rack);
        height = depth > height ? depth : height;
    }
    free(parents);
    return height;
}
