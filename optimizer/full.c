// SPDX-License-Identifier: MIT
/* The complete k-ary tree: every level full but the last, which fills from the left. */
#include <stdlib.h>

#include "optimizer/builders.h"
#include "optimizer/shape.h"

rt_status rt_build_full(const struct rt_demand *demand, const struct rt_build_options *options,
                        struct rt_tree **tree, struct rt_build_report *report)
{
    uint32_t racks = rt_demand_racks(demand);
    if (!rt_build_fits(options, (uint64_t)racks * RT_SHAPE_BYTES_PER_RACK, report))
        return RT_TOO_LARGE;
    uint32_t *above = calloc(racks, sizeof *above);
    if (!above)
        return RT_NO_MEMORY;
    for (uint32_t v = 1; v < racks; v++)
        above[v] = (v - 1) / options->k;
    rt_status status = rt_tree_of_shape(racks, options->k, above, tree);
    free(above);
    return status;
}
