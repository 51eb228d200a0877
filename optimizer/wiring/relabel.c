// SPDX-License-Identifier: MIT
#include "optimizer/wiring/relabel.h"

#include "optimizer/tree.h"
#include "optimizer/wiring/mesh.h"

#include <stdlib.h>

rt_status rt_labels_without(uint32_t racks, const uint32_t *leaving, size_t count,
                            uint32_t **labels, uint32_t *staying)
{
    for (size_t i = 0; i < count; i++)
        if (leaving[i] >= racks)
            return RT_INVALID;
    uint32_t *made = calloc((size_t)racks + 1, sizeof *made);
    if (!made)
        return RT_NO_MEMORY;
    for (size_t i = 0; i < count; i++)
        made[leaving[i]] = RT_NONE;
    *staying = 0;
    for (uint32_t rack = 0; rack < racks; rack++)
        if (made[rack] != RT_NONE)
            made[rack] = (*staying)++;
    *labels = made;
    return RT_OK;
}

size_t rt_links_relabel(const struct rt_link *links, size_t count, const uint32_t *labels,
                        struct rt_link *relabelled)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (labels[links[i].a] != RT_NONE && labels[links[i].b] != RT_NONE)
            relabelled[kept++] = rt_link_of(labels[links[i].a], labels[links[i].b]);
    return kept;
}

rt_status rt_wiring_relabel(const struct rt_wiring *wiring, const uint32_t *labels,
                            struct rt_wiring **relabelled)
{
    const struct rt_tree *tree = rt_wiring_tree(wiring);
    uint32_t racks = rt_tree_racks(tree);
    size_t count;
    const struct rt_link *shortcuts = rt_wiring_shortcuts(wiring, &count);
    uint32_t *parents = calloc(2 * (size_t)racks + 1, sizeof *parents);
    struct rt_link *links = calloc(count + 1, sizeof *links);
    struct rt_tree *made = NULL;
    rt_status status = RT_NO_MEMORY;
    if (parents && links) {
        uint32_t *identifiers = parents + racks;
        for (uint32_t rack = 0; rack < racks; rack++) {
            uint32_t parent = rt_tree_parent(tree, rack);
            parents[labels[rack]] = parent == RT_NONE ? RT_NONE : labels[parent];
            identifiers[labels[rack]] = rt_tree_identifier(tree, rack);
        }
        status = rt_tree_new_of_any_k(racks, rt_tree_k(tree), parents, identifiers, false, &made);
    }
    if (!status)
        status = rt_wiring_new(made, links, rt_links_relabel(shortcuts, count, labels, links),
                               relabelled);
    rt_tree_free(made);
    free(links);
    free(parents);
    return status;
}
