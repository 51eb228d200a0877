// SPDX-License-Identifier: MIT
/* From any connected links to a search tree: a spanning tree, a root, and identifiers. */
#include "optimizer/tree.h"
#include "optimizer/wiring/wiring.h"

#include <stdlib.h>
#include <string.h>

struct subtree {
    uint32_t lowest, highest, size;
    uint32_t links, largest_branch; /* at its top rack */
};

struct spanning {
    uint32_t racks;
    uint32_t *parents;
    uint32_t *order; /* parents first */
    struct subtree *subtrees;
};

/* Breadth-first, with at most `ports` links at a rack. Returns how many racks that reaches. */
static uint32_t span(const struct rt_mesh *mesh, uint32_t root, uint32_t ports,
                     struct spanning *tree)
{
    memset(tree->parents, 0xff, mesh->racks * sizeof *tree->parents);
    tree->order[0] = root;
    uint32_t count = 1;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t rack = tree->order[i], used = i > 0;
        for (uint32_t end = mesh->first[rack]; end < mesh->first[rack + 1] && used < ports; end++)
            if (mesh->far[end] != root && tree->parents[mesh->far[end]] == RT_NONE) {
                tree->parents[tree->order[count++] = mesh->far[end]] = rack;
                used++;
            }
    }
    return count;
}

static void measure_subtrees(struct spanning *tree)
{
    for (uint32_t rack = 0; rack < tree->racks; rack++)
        tree->subtrees[rack] = (struct subtree){rack, rack, 1, rack != tree->order[0], 0};
    for (uint32_t i = tree->racks; i-- > 1;) {
        struct subtree *child = &tree->subtrees[tree->order[i]];
        struct subtree *parent = &tree->subtrees[tree->parents[tree->order[i]]];
        if (tree->racks - child->size > child->largest_branch)
            child->largest_branch = tree->racks - child->size;
        if (child->size > parent->largest_branch)
            parent->largest_branch = child->size;
        if (child->lowest < parent->lowest)
            parent->lowest = child->lowest;
        if (child->highest > parent->highest)
            parent->highest = child->highest;
        parent->size += child->size;
        parent->links++;
    }
}

/* Turns round the links on the way from `root` to the old one. Those racks then come first, in
 * their new order, and every other keeps its parent. */
static void hang_from(struct spanning *tree, uint32_t root)
{
    uint32_t count = 0;
    for (uint32_t rack = root; rack != RT_NONE; rack = tree->parents[rack]) {
        tree->subtrees[rack].size = 0;
        count++;
    }
    for (uint32_t from = tree->racks, to = tree->racks; to > count;)
        if (tree->subtrees[tree->order[--from]].size > 0)
            tree->order[--to] = tree->order[from];
    for (uint32_t i = 0, rack = root; i < count; i++) {
        tree->order[i] = rack;
        rack = tree->parents[rack];
        tree->parents[tree->order[i]] = i > 0 ? tree->order[i - 1] : RT_NONE;
    }
}

/* The most central rack with at most k links, or RT_NONE. The tree hangs from rack 0.
 *
 * With `as_numbered`, it must also make a search tree. The side of a link that has rack 0 is one
 * run only if the other side is the last run. So if any root does, rack 0 does, and the others that
 * do are those above the last rack. */
static uint32_t choose_root(const struct spanning *tree, unsigned k, bool as_numbered)
{
    uint32_t best = RT_NONE;
    for (uint32_t rack = 0; rack < tree->racks; rack++) {
        const struct subtree *subtree = &tree->subtrees[rack];
        if (as_numbered && subtree->highest - subtree->lowest + 1 != subtree->size)
            return RT_NONE;
        if (subtree->links > k || (as_numbered && subtree->highest != tree->racks - 1))
            continue;
        if (best == RT_NONE || subtree->largest_branch < tree->subtrees[best].largest_branch)
            best = rack;
    }
    return best;
}

static rt_status number(struct spanning *spanning, unsigned k, struct rt_tree **tree)
{
    measure_subtrees(spanning);
    hang_from(spanning, 0);
    measure_subtrees(spanning);
    for (uint32_t rack = 0; rack < spanning->racks; rack++)
        if (spanning->subtrees[rack].links > k + 1)
            k = spanning->subtrees[rack].links - 1;
    uint32_t root = choose_root(spanning, k, true);
    bool natural = root != RT_NONE;
    hang_from(spanning, natural ? root : choose_root(spanning, k, false));
    return rt_tree_new_of_any_k(spanning->racks, k, spanning->parents, NULL, !natural, tree);
}

static rt_status find_tree(const struct rt_mesh *mesh, unsigned k, struct spanning *spanning,
                           struct rt_tree **tree, uint32_t *stray)
{
    if (span(mesh, 0, UINT32_MAX, spanning) < mesh->racks) {
        for (*stray = 1; spanning->parents[*stray] != RT_NONE;)
            ++*stray;
        return RT_NOT_CONNECTED;
    }
    uint32_t hub = 0;
    for (uint32_t rack = 0; rack < mesh->racks; rack++)
        if (rt_mesh_degree(mesh, rack) > rt_mesh_degree(mesh, hub))
            hub = rack;
    uint32_t most = rt_mesh_degree(mesh, hub);
    if (k == 0)
        k = most <= RT_MIN_K ? RT_MIN_K : most > RT_MAX_K ? RT_MAX_K : most - 1;
    for (uint32_t wide = k; span(mesh, hub, wide + 1, spanning) < mesh->racks;)
        wide = wide < RT_MAX_K && 2 * wide > RT_MAX_K ? RT_MAX_K : 2 * wide;
    return number(spanning, k, tree);
}

rt_status rt_wiring_from_links(uint32_t racks, unsigned k, const struct rt_link *links,
                               size_t count, struct rt_wiring **wiring, uint32_t *stray)
{
    if (!wiring || (k > 0 && k < RT_MIN_K) || k > INT32_MAX)
        return RT_INVALID;
    struct rt_mesh mesh;
    rt_status status = rt_mesh_init(&mesh, racks, links, count);
    if (status != RT_OK)
        return status;
    struct spanning spanning = {
        .racks = racks,
        .parents = calloc((size_t)racks + 1, sizeof *spanning.parents),
        .order = calloc((size_t)racks + 1, sizeof *spanning.order),
        .subtrees = calloc((size_t)racks + 1, sizeof *spanning.subtrees),
    };
    struct rt_tree *tree;
    if (!spanning.parents || !spanning.order || !spanning.subtrees)
        status = RT_NO_MEMORY;
    else if (racks == 0)
        status = rt_tree_new_of_any_k(0, k ? k : RT_MIN_K, NULL, NULL, false, &tree);
    else
        status = find_tree(&mesh, k, &spanning, &tree, stray ? stray : &(uint32_t){0});
    free(spanning.parents);
    free(spanning.order);
    free(spanning.subtrees);
    if (status == RT_OK)
        return rt_wiring_assemble(tree, &mesh, wiring);
    rt_mesh_release(&mesh);
    return status;
}
