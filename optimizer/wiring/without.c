// SPDX-License-Identifier: MIT
/* Taking racks out of a wiring. */
#include "optimizer/renumber/fit.h"
#include "optimizer/sized.h"
#include "optimizer/tree.h"
#include "optimizer/wiring/relabel.h"

#include <stdlib.h>

struct removal {
    const struct rt_wiring *wiring;
    uint32_t *labels, staying;
    /* Room for all of its links. */
    struct rt_link *links;
};

/* Hangs each rack that stays from the nearest such rack above it. Racks go by `positions`, their
 * order by identifier, in which every subtree is still one run. */
static void lift_orphans(const struct removal *removal, uint32_t *positions, uint32_t *parents)
{
    const struct rt_tree *tree = rt_wiring_tree(removal->wiring);
    for (uint32_t identifier = 1, next = 0; identifier <= tree->racks; identifier++)
        if (removal->labels[rt_tree_rack(tree, identifier)] != RT_NONE)
            positions[rt_tree_rack(tree, identifier)] = next++;

    uint32_t root = RT_NONE;
    for (uint32_t i = 0; i < tree->racks; i++) {
        uint32_t rack = tree->top_down[i], parent = rt_tree_parent(tree, rack);
        uint32_t above = parent == RT_NONE ? RT_NONE : positions[parent];
        if (removal->labels[rack] == RT_NONE) {
            positions[rack] = above;
            continue;
        }
        parents[positions[rack]] = above == RT_NONE ? root : above;
        root = root == RT_NONE ? positions[rack] : root;
    }
}

/* `space` holds three numbers for each rack of the wiring. */
static rt_status mend_tree(const struct removal *removal, bool routing_based, uint32_t *space,
                           struct rt_tree **mended)
{
    const struct rt_tree *tree = rt_wiring_tree(removal->wiring);
    uint32_t racks = removal->staying;
    uint32_t *positions = space, *parents = space + tree->racks, *labels = parents + tree->racks;
    lift_orphans(removal, positions, parents);
    struct rt_tree *crowded;
    rt_status status =
        rt_tree_new_of_any_k(racks, racks + RT_MIN_K, parents, NULL, false, &crowded);
    if (status)
        return status;
    struct rt_build_options fit = {
        .algorithm = RT_DP, .k = tree->k, .routing_based = routing_based, .current = crowded};
    bool fitted = rt_fit_current(&fit, racks, parents);
    rt_tree_free(crowded);
    if (!fitted)
        return RT_NO_MEMORY;

    for (uint32_t rack = 0; rack < tree->racks; rack++)
        if (removal->labels[rack] != RT_NONE)
            labels[positions[rack]] = removal->labels[rack];
    uint32_t *by_label = positions;
    for (uint32_t at = 0; at < racks; at++)
        by_label[labels[at]] = parents[at] == RT_NONE ? RT_NONE : labels[parents[at]];
    uint32_t *identifiers = parents;
    for (uint32_t at = 0; at < racks; at++)
        identifiers[labels[at]] = at + 1;
    return rt_tree_new_of_any_k(racks, tree->k, by_label, identifiers, false, mended);
}

static rt_status mend(const struct removal *removal, bool routing_based, struct rt_wiring **rest)
{
    uint32_t *space = calloc(3 * (size_t)rt_wiring_racks(removal->wiring) + 1, sizeof *space);
    struct rt_tree *tree;
    rt_status status = space ? mend_tree(removal, routing_based, space, &tree) : RT_NO_MEMORY;
    free(space);
    if (status)
        return status;
    size_t count, kept = 0;
    const struct rt_link *shortcuts = rt_wiring_shortcuts(removal->wiring, &count);
    for (size_t i = 0; i < count; i++) {
        struct rt_link *link = &removal->links[kept];
        /* The mended tree may have taken a shortcut for its own. */
        kept += rt_links_relabel(&shortcuts[i], 1, removal->labels, link) == 1 &&
                (!rt_tree_linked(tree, link->a, link->b) ||
                 rt_wiring_links_between(removal->wiring, shortcuts[i].a, shortcuts[i].b) > 1);
    }
    status = rt_wiring_new(tree, removal->links, kept, rest);
    rt_tree_free(tree);
    return status;
}

rt_status rt_wiring_without(const struct rt_wiring *wiring, const uint32_t *leaving, size_t count,
                            const struct rt_build_options *build, struct rt_wiring **rest)
{
    struct rt_build_options how;
    if (!wiring || !build || !rest || (count > 0 && !leaving) ||
        !rt_sized_read(&how, sizeof how, build))
        return RT_INVALID;
    if (count == 0)
        return rt_wiring_copy(wiring, rest);
    struct removal removal = {.wiring = wiring};
    rt_status status = rt_labels_without(rt_wiring_racks(wiring), leaving, count, &removal.labels,
                                         &removal.staying);
    if (status)
        return status;
    size_t all, shortcuts;
    const struct rt_link *links = rt_wiring_links(wiring, &all);
    rt_wiring_shortcuts(wiring, &shortcuts);
    removal.links = calloc(all + 1, sizeof *removal.links);
    status = removal.links ? RT_NOT_CONNECTED : RT_NO_MEMORY;

    if (removal.links && shortcuts > 0 && rt_algorithm_can(how.algorithm, RT_CHOOSE_IDENTIFIERS)) {
        unsigned k = rt_tree_k(rt_wiring_tree(wiring));
        size_t kept = rt_links_relabel(links, all, removal.labels, removal.links);
        status = rt_wiring_from_links(removal.staying, k <= RT_MAX_K ? k : 0, removal.links, kept,
                                      rest, NULL);
    }
    if (status == RT_NOT_CONNECTED)
        status = mend(&removal, how.routing_based, rest);
    free(removal.links);
    free(removal.labels);
    return status;
}
