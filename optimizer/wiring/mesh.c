// SPDX-License-Identifier: MIT
#include "optimizer/wiring/mesh.h"

#include <stdlib.h>
#include <string.h>

/* Sorts by counting, twice: the ends are listed by rack in any order, and reading those lists rack
 * by rack meets the links in order. */
static void sort_links(struct rt_mesh *mesh, const struct rt_link *links, uint32_t *next)
{
    size_t bytes = mesh->racks * sizeof *next;
    uint32_t *unsorted = mesh->link_of;
    memcpy(next, mesh->first, bytes);
    for (uint32_t i = 0; i < mesh->count; i++) {
        unsorted[next[links[i].a]++] = links[i].b;
        unsorted[next[links[i].b]++] = links[i].a;
    }
    memcpy(next, mesh->first, bytes);
    for (uint32_t rack = 0; rack < mesh->racks; rack++)
        for (uint32_t end = mesh->first[rack]; end < mesh->first[rack + 1]; end++)
            mesh->far[next[unsorted[end]]++] = rack;

    memcpy(next, mesh->first, bytes);
    for (uint32_t rack = 0, link = 0; rack < mesh->racks; rack++)
        for (uint32_t end = next[rack]; end < mesh->first[rack + 1]; end++, link++) {
            mesh->links[link] = (struct rt_link){rack, mesh->far[end]};
            mesh->link_of[end] = mesh->link_of[next[mesh->far[end]]++] = link;
        }
}

rt_status rt_mesh_init(struct rt_mesh *mesh, uint32_t racks, const struct rt_link *links,
                       size_t count)
{
    *mesh = (struct rt_mesh){.racks = racks, .count = (uint32_t)count};
    if (racks == RT_NONE || count > INT32_MAX || (count > 0 && !links))
        return RT_INVALID;
    for (size_t i = 0; i < count; i++)
        if (links[i].a >= racks || links[i].b >= racks || links[i].a == links[i].b)
            return RT_INVALID;
    mesh->links = calloc(count + 1, sizeof *mesh->links);
    mesh->first = calloc((size_t)racks + 1 + 4 * count, sizeof *mesh->first);
    uint32_t *next = calloc((size_t)racks + 1, sizeof *next);
    if (!mesh->links || !mesh->first || !next) {
        free(next);
        rt_mesh_release(mesh);
        return RT_NO_MEMORY;
    }
    mesh->far = mesh->first + racks + 1;
    mesh->link_of = mesh->far + 2 * count;
    for (size_t i = 0; i < count; i++) {
        mesh->first[links[i].a + 1]++;
        mesh->first[links[i].b + 1]++;
    }
    for (uint32_t rack = 0; rack < racks; rack++)
        mesh->first[rack + 1] += mesh->first[rack];
    sort_links(mesh, links, next);
    free(next);
    return RT_OK;
}

void rt_mesh_release(struct rt_mesh *mesh)
{
    free(mesh->links);
    free(mesh->first);
    *mesh = (struct rt_mesh){0};
}

uint32_t rt_mesh_links_between(const struct rt_mesh *mesh, uint32_t a, uint32_t b)
{
    if (a >= mesh->racks || b >= mesh->racks)
        return 0;
    if (rt_mesh_degree(mesh, a) > rt_mesh_degree(mesh, b))
        return rt_mesh_links_between(mesh, b, a);
    uint32_t count = 0;
    for (uint32_t end = mesh->first[a]; end < mesh->first[a + 1]; end++)
        count += mesh->far[end] == b;
    return count;
}

uint32_t rt_mesh_search(const struct rt_mesh *mesh, uint32_t source, uint32_t *hops,
                        uint32_t *order)
{
    const uint32_t *first = mesh->first, *far = mesh->far;
    memset(hops, 0xff, mesh->racks * sizeof *hops);
    hops[source] = 0;
    order[0] = source;
    uint32_t reached = 1;
    for (uint32_t i = 0; i < reached && reached < mesh->racks; i++) {
        uint32_t rack = order[i], next = hops[rack] + 1;
        /* No branch: whether a rack is new is a coin toss. */
        for (uint32_t end = first[rack], last = first[rack + 1]; end < last; end++) {
            uint32_t known = hops[far[end]];
            order[reached] = far[end];
            reached += known == RT_NONE;
            hops[far[end]] = known < next ? known : next;
        }
    }
    return reached;
}
