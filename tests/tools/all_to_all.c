// SPDX-License-Identifier: MIT
/* Prints k, n, and the total hops between all pairs on the uniform (optimal), centroid and full
 * trees, for every n below 1,000 and k up to 10: the range in which the paper compares them. */
#include "userspace/model/demand.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_RACKS = 999, MOST_K = 10 };

static uint64_t total_hops(uint32_t racks, unsigned k, enum rt_algorithm algorithm)
{
    struct rt_demand *none;
    struct rt_tree *tree;
    struct rt_build_options options = {.size = sizeof options, .algorithm = algorithm, .k = k};
    require_ok(rt_demand_new(racks, &none));
    require_ok(rt_build(none, &options, &tree, NULL));
    uint64_t below[MOST_RACKS] = {0}, hops = 0;
    for (uint32_t rack = 0; rack < racks; rack++)
        for (uint32_t at = rack; at != RT_NONE; at = rt_tree_parent(tree, at))
            below[at]++;
    for (uint32_t rack = 0; rack < racks; rack++)
        hops += below[rack] * (racks - below[rack]);
    rt_tree_free(tree);
    rt_demand_free(none);
    return hops;
}

int main(void)
{
    for (unsigned k = RT_MIN_K; k <= MOST_K; k++)
        for (uint32_t racks = 2; racks <= MOST_RACKS; racks++)
            printf("%u %u %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", k, racks,
                   total_hops(racks, k, RT_UNIFORM), total_hops(racks, k, RT_CENTROID),
                   total_hops(racks, k, RT_FULL));
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
