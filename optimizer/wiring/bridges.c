// SPDX-License-Identifier: MIT
/* Tarjan's depth-first search: a link is a bridge if nothing below it reaches back above it. */
#include "optimizer/wiring/mesh.h"

#include <stdlib.h>
#include <string.h>

struct visit {
    uint32_t time, earliest; /* from 1; `earliest` is the least that its subtree links to */
    uint32_t parent, up_link, next_end;
};

static size_t search_from(const struct rt_mesh *mesh, uint32_t root, struct visit *visits,
                          bool *is_bridge)
{
    size_t count = 0;
    uint32_t time = 1;
    visits[root] = (struct visit){time, time, RT_NONE, RT_NONE, mesh->first[root]};
    for (uint32_t rack = root;;) {
        struct visit *here = &visits[rack];
        if (here->next_end < mesh->first[rack + 1]) {
            uint32_t far = mesh->far[here->next_end], link = mesh->link_of[here->next_end++];
            if (!visits[far].time) {
                time++;
                visits[far] = (struct visit){time, time, rack, link, mesh->first[far]};
                rack = far;
            } else if (link != here->up_link && visits[far].time < here->earliest) {
                here->earliest = visits[far].time;
            }
            continue;
        }
        if (rack == root)
            return count;
        rack = here->parent;
        if (here->earliest < visits[rack].earliest)
            visits[rack].earliest = here->earliest;
        count += here->earliest == here->time;
        if (is_bridge)
            is_bridge[here->up_link] = here->earliest == here->time;
    }
}

rt_status rt_mesh_bridges(const struct rt_mesh *mesh, bool *is_bridge, size_t *count)
{
    struct visit *visits = calloc((size_t)mesh->racks + 1, sizeof *visits);
    if (!visits)
        return RT_NO_MEMORY;
    if (is_bridge)
        memset(is_bridge, 0, mesh->count * sizeof *is_bridge);
    *count = 0;
    for (uint32_t root = 0; root < mesh->racks; root++)
        if (!visits[root].time)
            *count += search_from(mesh, root, visits, is_bridge);
    free(visits);
    return RT_OK;
}
