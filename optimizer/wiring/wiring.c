// SPDX-License-Identifier: MIT
/* Making a wiring, reading its links, and comparing two. */
#include "optimizer/wiring/wiring.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

size_t rt_tree_list_links(const struct rt_tree *tree, struct rt_link *links)
{
    size_t count = 0;
    for (uint32_t rack = 0; rack < rt_tree_racks(tree); rack++)
        if (rack != rt_tree_root(tree))
            links[count++] = rt_link_of(rack, rt_tree_parent(tree, rack));
    return count;
}

static uint64_t sort_key(struct rt_link link)
{
    return (uint64_t)link.a << 32 | link.b;
}

bool rt_wiring_is_shortcut(const struct rt_wiring *wiring, size_t index)
{
    const struct rt_link *link = &wiring->mesh.links[index];
    return !rt_tree_linked(wiring->tree, link->a, link->b) ||
           (index > 0 && sort_key(link[-1]) == sort_key(*link));
}

rt_status rt_wiring_assemble(struct rt_tree *tree, struct rt_mesh *mesh, struct rt_wiring **wiring)
{
    size_t shortcuts = mesh->racks ? mesh->count - (mesh->racks - 1) : 0;
    struct rt_wiring *made = malloc(sizeof *made + shortcuts * sizeof *made->shortcuts);
    if (!made) {
        rt_tree_free(tree);
        rt_mesh_release(mesh);
        return RT_NO_MEMORY;
    }
    *made = (struct rt_wiring){tree, *mesh, (struct rt_link *)(made + 1), 0};
    for (size_t i = 0; made->shortcut_count < shortcuts; i++) {
        assert(i < mesh->count);
        if (rt_wiring_is_shortcut(made, i))
            made->shortcuts[made->shortcut_count++] = mesh->links[i];
    }
    *wiring = made;
    return RT_OK;
}

rt_status rt_wiring_new(const struct rt_tree *tree, const struct rt_link *shortcuts, size_t count,
                        struct rt_wiring **wiring)
{
    if (!tree || !wiring || count > INT32_MAX || (count > 0 && !shortcuts))
        return RT_INVALID;
    struct rt_link *links = malloc((count + rt_tree_racks(tree) + 1) * sizeof *links);
    if (!links)
        return RT_NO_MEMORY;
    if (count > 0)
        memcpy(links, shortcuts, count * sizeof *links);
    count += rt_tree_list_links(tree, links + count);
    struct rt_mesh mesh;
    rt_status status = rt_mesh_init(&mesh, rt_tree_racks(tree), links, count);
    free(links);
    struct rt_tree *copy;
    if (status == RT_OK && (status = rt_tree_copy(tree, &copy)) == RT_OK)
        return rt_wiring_assemble(copy, &mesh, wiring);
    rt_mesh_release(&mesh);
    return status;
}

rt_status rt_wiring_copy(const struct rt_wiring *wiring, struct rt_wiring **copy)
{
    return rt_wiring_new(wiring->tree, wiring->shortcuts, wiring->shortcut_count, copy);
}

void rt_wiring_free(struct rt_wiring *wiring)
{
    if (!wiring)
        return;
    rt_tree_free(wiring->tree);
    rt_mesh_release(&wiring->mesh);
    free(wiring);
}

uint32_t rt_wiring_racks(const struct rt_wiring *wiring)
{
    return wiring->mesh.racks;
}

const struct rt_tree *rt_wiring_tree(const struct rt_wiring *wiring)
{
    return wiring->tree;
}

const struct rt_link *rt_wiring_links(const struct rt_wiring *wiring, size_t *count)
{
    *count = wiring->mesh.count;
    return wiring->mesh.links;
}

const struct rt_link *rt_wiring_shortcuts(const struct rt_wiring *wiring, size_t *count)
{
    *count = wiring->shortcut_count;
    return wiring->shortcuts;
}

const uint32_t *rt_wiring_neighbours(const struct rt_wiring *wiring, uint32_t rack, uint32_t *count)
{
    *count = rt_mesh_degree(&wiring->mesh, rack);
    return wiring->mesh.far + wiring->mesh.first[rack];
}

uint32_t rt_wiring_links_between(const struct rt_wiring *wiring, uint32_t a, uint32_t b)
{
    return rt_mesh_links_between(&wiring->mesh, a, b);
}

size_t rt_wiring_difference(const struct rt_wiring *wiring, const struct rt_wiring *other,
                            struct rt_link *links)
{
    const struct rt_mesh *ours = &wiring->mesh, *theirs = &other->mesh;
    size_t count = 0;
    for (uint32_t i = 0, j = 0; i < ours->count; i++) {
        uint64_t key = sort_key(ours->links[i]);
        while (j < theirs->count && sort_key(theirs->links[j]) < key)
            j++;
        if (j < theirs->count && sort_key(theirs->links[j]) == key) {
            j++;
            continue;
        }
        if (links)
            links[count] = ours->links[i];
        count++;
    }
    return count;
}

uint32_t rt_wiring_changes(const struct rt_wiring *from, const struct rt_wiring *to)
{
    return (uint32_t)(rt_wiring_difference(from, to, NULL) + rt_wiring_difference(to, from, NULL));
}

rt_status rt_wiring_distances(const struct rt_wiring *wiring, uint32_t rack, uint32_t *hops)
{
    if (rack >= wiring->mesh.racks)
        return RT_INVALID;
    uint32_t *order = calloc((size_t)wiring->mesh.racks + 1, sizeof *order);
    if (!order)
        return RT_NO_MEMORY;
    rt_mesh_search(&wiring->mesh, rack, hops, order);
    free(order);
    return RT_OK;
}

rt_status rt_wiring_bridges(const struct rt_wiring *wiring, bool *is_bridge, size_t *count)
{
    return rt_mesh_bridges(&wiring->mesh, is_bridge, count);
}
