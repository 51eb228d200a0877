// SPDX-License-Identifier: MIT
#include "optimizer/wiring/bridges.h"

#include "optimizer/wiring/mesh.h"

#include <stdlib.h>

uint32_t rt_find_bridges(const uint32_t *first, const uint32_t *far, const bool *anchored,
                         uint32_t root, struct rt_visit *visits)
{
    uint32_t count = 0, time = 1;
    visits[root] = (struct rt_visit){time, time, 0, RT_NONE, first[root], false};
    for (uint32_t rack = root;;) {
        struct rt_visit *here = &visits[rack];
        if (here->next_end < first[rack + 1]) {
            uint32_t next = far[here->next_end++];
            if (!visits[next].time) {
                time++;
                uint32_t earliest = anchored && anchored[next] ? 0 : time;
                visits[next] = (struct rt_visit){time, earliest, 0, rack, first[next], false};
                rack = next;
            } else if (next == here->parent && !here->parent_seen) {
                here->parent_seen = true;
            } else if (visits[next].time < here->earliest) {
                here->earliest = visits[next].time;
            }
            continue;
        }
        here->size = time + 1 - here->time;
        if (rack == root)
            return count;
        rack = here->parent;
        if (here->earliest < visits[rack].earliest)
            visits[rack].earliest = here->earliest;
        count += here->earliest == here->time;
    }
}

rt_status rt_mesh_bridges(const struct rt_mesh *mesh, bool *is_bridge, size_t *count)
{
    struct rt_visit *visits = calloc((size_t)mesh->racks + 1, sizeof *visits);
    if (!visits)
        return RT_NO_MEMORY;
    *count = 0;
    for (uint32_t root = 0; root < mesh->racks; root++)
        if (!visits[root].time)
            *count += rt_find_bridges(mesh->first, mesh->far, NULL, root, visits);
    for (uint32_t i = 0; is_bridge && i < mesh->count; i++)
        is_bridge[i] = rt_is_bridge(visits, mesh->links[i].a, mesh->links[i].b);
    free(visits);
    return RT_OK;
}
