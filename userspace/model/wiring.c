// SPDX-License-Identifier: MIT
#include "userspace/model/wiring.h"

#include "userspace/base/memory.h"
#include "userspace/model/demand.h"

#include <stdlib.h>

uint32_t *wiring_hang_from(const struct wiring *wiring, uint32_t root, uint32_t *parents)
{
    /* Each rack's list of link ends; end 2i is link i's `a`, and 2i + 1 its `b`. */
    uint32_t *first = allocate(wiring->racks, sizeof *first);
    uint32_t *next = allocate(2 * wiring->link_count, sizeof *next);
    for (uint32_t rack = 0; rack < wiring->racks; rack++)
        first[rack] = parents[rack] = RT_NONE;
    for (uint32_t end = 0; end < 2 * wiring->link_count; end++) {
        const struct cable *link = &wiring->links[end / 2];
        uint32_t rack = end % 2 ? link->b : link->a;
        next[end] = first[rack];
        first[rack] = end;
    }

    uint32_t *order = allocate(wiring->racks, sizeof *order), count = 1;
    order[0] = root;
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t end = first[order[i]]; end != RT_NONE; end = next[end]) {
            const struct cable *link = &wiring->links[end / 2];
            uint32_t neighbour = end % 2 ? link->a : link->b;
            if (neighbour == parents[order[i]])
                continue;
            parents[neighbour] = order[i];
            order[count++] = neighbour;
        }
    free(first);
    free(next);
    return order;
}

struct subtree {
    uint32_t lowest, highest, size;
    uint32_t links, largest_branch; /* at its top rack */
};

/* The subtrees as the wiring hangs from rack 0. */
static struct subtree *measure_subtrees(const struct wiring *wiring, uint32_t *parents)
{
    uint32_t *order = wiring_hang_from(wiring, 0, parents);
    struct subtree *subtrees = allocate(wiring->racks, sizeof *subtrees);
    for (uint32_t rack = 0; rack < wiring->racks; rack++)
        subtrees[rack] = (struct subtree){rack, rack, 1, rack > 0, 0};
    for (uint32_t i = wiring->racks; i-- > 1;) {
        struct subtree *child = &subtrees[order[i]], *parent = &subtrees[parents[order[i]]];
        if (wiring->racks - child->size > child->largest_branch)
            child->largest_branch = wiring->racks - child->size;
        if (child->size > parent->largest_branch)
            parent->largest_branch = child->size;
        if (child->lowest < parent->lowest)
            parent->lowest = child->lowest;
        if (child->highest > parent->highest)
            parent->highest = child->highest;
        parent->size += child->size;
        parent->links++;
    }
    free(order);
    return subtrees;
}

/* The most central rack with at most k links, or RT_NONE.
 *
 * With `as_numbered`, it must also make a search tree. The side of a link that has rack 0 is one
 * run only if the other side is the last run. So if any root does, rack 0 does, and the others that
 * do are those above the last rack. */
static uint32_t choose_root(const struct subtree *subtrees, uint32_t racks, unsigned k,
                            bool as_numbered)
{
    uint32_t best = RT_NONE;
    for (uint32_t rack = 0; rack < racks; rack++) {
        const struct subtree *subtree = &subtrees[rack];
        if (as_numbered && subtree->highest - subtree->lowest + 1 != subtree->size)
            return RT_NONE;
        if (subtree->links > k || (as_numbered && subtree->highest != racks - 1))
            continue;
        if (best == RT_NONE || subtree->largest_branch < subtrees[best].largest_branch)
            best = rack;
    }
    return best;
}

/* The tree over racks that are numbered in natural order. */
static struct rt_tree *make_tree(const struct wiring *wiring, unsigned k)
{
    uint32_t *parents = allocate(wiring->racks, sizeof *parents);
    struct subtree *subtrees = measure_subtrees(wiring, parents);
    uint32_t root = choose_root(subtrees, wiring->racks, k, true);
    bool natural = root != RT_NONE;
    if (!natural)
        root = choose_root(subtrees, wiring->racks, k, false);
    free(subtrees);
    free(wiring_hang_from(wiring, root, parents));

    struct rt_tree *tree;
    require_ok(natural ? rt_tree_new(wiring->racks, k, parents, NULL, &tree)
                       : rt_tree_new_numbered(wiring->racks, k, parents, &tree));
    free(parents);
    return tree;
}

void wiring_number(const struct wiring *wiring, const struct names *names, unsigned k,
                   struct topology *topology)
{
    if (wiring->racks == 0) {
        require_ok(rt_tree_new(0, k, NULL, NULL, &topology->tree));
        return;
    }
    uint32_t *order = names_natural_order(names), *rank = allocate(wiring->racks, sizeof *rank);
    for (uint32_t i = 0; i < wiring->racks; i++)
        rank[order[i]] = i;
    struct cable *links = allocate(wiring->link_count, sizeof *links);
    for (size_t i = 0; i < wiring->link_count; i++)
        links[i] = (struct cable){rank[wiring->links[i].a], rank[wiring->links[i].b]};
    struct rt_tree *tree = make_tree(&(struct wiring){wiring->racks, links, wiring->link_count}, k);

    uint32_t *parents = allocate(wiring->racks, sizeof *parents);
    for (uint32_t i = 0; i < wiring->racks; i++) {
        uint32_t rack = rt_tree_rack(tree, i + 1), parent = rt_tree_parent(tree, rack);
        names_add(&topology->racks, names->text[order[rack]]);
        parents[i] = parent == RT_NONE ? RT_NONE : rt_tree_identifier(tree, parent) - 1;
    }
    require_ok(rt_tree_new(wiring->racks, k, parents, NULL, &topology->tree));
    rt_tree_free(tree);
    free(parents);
    free(links);
    free(rank);
    free(order);
}
