// SPDX-License-Identifier: MIT
#include "optimizer/online/start.h"

#include <stdlib.h>

rt_status rt_start_full(uint32_t racks, unsigned k, struct rt_tree **tree)
{
    struct rt_demand *demand;
    rt_status status = rt_demand_new(racks, &demand);
    if (status != RT_OK)
        return status;
    struct rt_build_options options = {.size = sizeof options, .algorithm = RT_FULL, .k = k};
    status = rt_build(demand, &options, tree, NULL);
    rt_demand_free(demand);
    return status;
}

/* Hangs the racks from `first` up to `end` below `centre`, as `parts` full trees of even size. */
static rt_status hang_parts(uint32_t *parents, unsigned k, uint32_t centre, uint32_t first,
                            uint32_t end, unsigned parts)
{
    for (; first < end; parts--) {
        uint32_t size = (end - first + parts - 1) / parts;
        struct rt_tree *part;
        rt_status status = rt_start_full(size, k, &part);
        if (status != RT_OK)
            return status;
        for (uint32_t rack = 0; rack < size; rack++) {
            uint32_t parent = rt_tree_parent(part, rack);
            parents[first + rack] = parent == RT_NONE ? centre : first + parent;
        }
        rt_tree_free(part);
        first += size;
    }
    return RT_OK;
}

rt_status rt_start_centred(uint32_t racks, unsigned k, struct rt_tree **tree,
                           struct rt_centres *centres)
{
    if (racks == 1) {
        *centres = (struct rt_centres){0, 0};
        return rt_start_full(racks, k, tree);
    }
    uint32_t *parents = calloc(racks, sizeof *parents);
    if (!parents)
        return RT_NO_MEMORY;

    /* Of k + 1 even shares, the upper centre gets one, and the lower half of the rest each side. */
    uint32_t share = (racks - 2) / (k + 1), rest = racks - 2 - share;
    unsigned left = k / 2;
    uint32_t upper = share, lower = upper + 1 + (uint32_t)((uint64_t)rest * left / k);
    parents[upper] = RT_NONE;
    parents[lower] = upper;
    rt_status status = hang_parts(parents, k, upper, 0, upper, k - 1);
    if (status == RT_OK)
        status = hang_parts(parents, k, lower, upper + 1, lower, left);
    if (status == RT_OK)
        status = hang_parts(parents, k, lower, lower + 1, racks, k - left);
    if (status == RT_OK)
        status = rt_tree_new(racks, k, parents, NULL, tree);
    free(parents);
    *centres = (struct rt_centres){upper, lower};
    return status;
}
