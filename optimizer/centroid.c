// SPDX-License-Identifier: MIT
/* The centroid tree: a centre with k + 1 complete k-ary trees, its last level filled from the left,
 * then rooted at a leaf so that no rack has more than k children. */
#include <assert.h>
#include <stdlib.h>

#include "optimizer/builders.h"
#include "optimizer/shape.h"

/* Nodes are numbered level by level from the centre, which is 0. */
static uint32_t toward_centre(uint32_t node, unsigned k)
{
    assert(k >= RT_MIN_K);
    return node <= k + 1 ? 0 : (node - 2) / k;
}

/* Renumbers the nodes so that each follows its parent when the last one is the root: first the path
 * from there to the centre, then the rest in their order. position[v] is 0 until v has its turn. */
static void root_at_last_leaf(uint32_t count, unsigned k, uint32_t *position, uint32_t *above)
{
    uint32_t placed = 1;
    for (uint32_t v = count - 1; v > 0; placed++) {
        v = toward_centre(v, k);
        position[v] = placed;
        above[placed] = placed - 1;
    }
    for (uint32_t v = 1; v + 1 < count; v++) {
        if (position[v])
            continue;
        position[v] = placed;
        above[placed++] = position[toward_centre(v, k)];
    }
}

rt_status rt_build_centroid(const struct rt_demand *demand, const struct rt_build_options *options,
                            struct rt_tree **tree, struct rt_build_report *report)
{
    uint32_t racks = rt_demand_racks(demand);
    if (!rt_build_fits(options, (uint64_t)racks * RT_SHAPE_BYTES_PER_RACK, report))
        return RT_TOO_LARGE;
    uint32_t *position = calloc(racks, sizeof *position);
    uint32_t *above = calloc(racks, sizeof *above);
    rt_status status = RT_NO_MEMORY;
    if (position && above) {
        root_at_last_leaf(racks, options->k, position, above);
        status = rt_tree_of_shape(racks, options->k, above, tree);
    }
    free(position);
    free(above);
    return status;
}
