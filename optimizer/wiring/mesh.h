// SPDX-License-Identifier: MIT
/* Any links among racks, sorted and listed by rack. They need not be connected. */
#pragma once

#include "optimizer/racktree.h"

struct rt_mesh {
    uint32_t racks, count;
    struct rt_link *links;
    /* Rack r has the link ends first[r] up to first[r + 1], in the order of their far racks. */
    uint32_t *first, *far, *link_of;
};

/* RT_INVALID for a link to an unknown rack, or from a rack to itself. */
rt_status rt_mesh_init(struct rt_mesh *mesh, uint32_t racks, const struct rt_link *links,
                       size_t count);
void rt_mesh_release(struct rt_mesh *mesh);

static inline struct rt_link rt_link_of(uint32_t a, uint32_t b)
{
    return a < b ? (struct rt_link){a, b} : (struct rt_link){b, a};
}

static inline uint32_t rt_mesh_degree(const struct rt_mesh *mesh, uint32_t rack)
{
    return mesh->first[rack + 1] - mesh->first[rack];
}

uint32_t rt_mesh_links_between(const struct rt_mesh *mesh, uint32_t a, uint32_t b);

/* Sets the hops from `source` to each rack, or RT_NONE, and lists the racks reached, nearest first.
 * `order` needs room for one more than all racks. Returns how many were reached. */
uint32_t rt_mesh_search(const struct rt_mesh *mesh, uint32_t source, uint32_t *hops,
                        uint32_t *order);

/* As rt_wiring_bridges. */
rt_status rt_mesh_bridges(const struct rt_mesh *mesh, bool *is_bridge, size_t *count);

/* As rt_wiring_cost, for a connected mesh. Sets `pair_hops`, unless NULL, for each pair. */
rt_status rt_mesh_cost(const struct rt_mesh *mesh, const struct rt_demand *demand, unsigned threads,
                       uint32_t *pair_hops, rt_weight *cost);

/* As rt_wiring_loads, for a connected mesh. */
rt_status rt_mesh_loads(const struct rt_mesh *mesh, const struct rt_demand *demand,
                        unsigned threads, double *loads);
