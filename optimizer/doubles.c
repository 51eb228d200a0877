// SPDX-License-Identifier: MIT
#include "optimizer/racktree.h"

#include <stdlib.h>
#include <string.h>

rt_status rt_demand_add_double(struct rt_demand *demand, uint32_t src, uint32_t dst, double weight)
{
    return rt_demand_add(demand, src, dst, weight);
}

double rt_demand_total_double(const struct rt_demand *demand)
{
    return (double)rt_demand_total(demand);
}

rt_status rt_demand_pair_double(const struct rt_demand *demand, size_t position, uint32_t *a,
                                uint32_t *b, double *weight)
{
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    if (position >= count)
        return RT_INVALID;
    *a = pairs[position].a;
    *b = pairs[position].b;
    *weight = (double)pairs[position].weight;
    return RT_OK;
}

double rt_tree_cost_double(const struct rt_tree *tree, const struct rt_demand *demand)
{
    return (double)rt_tree_cost(tree, demand);
}

rt_status rt_tree_loads_double(const struct rt_tree *tree, const struct rt_demand *demand,
                               double *loads)
{
    rt_weight *exact = calloc((size_t)rt_tree_racks(tree) + 1, sizeof *exact);
    if (!exact)
        return RT_NO_MEMORY;
    rt_tree_loads(tree, demand, exact);
    for (uint32_t rack = 0; rack < rt_tree_racks(tree); rack++)
        loads[rack] = (double)exact[rack];
    free(exact);
    return RT_OK;
}

rt_status rt_lower_bound_double(const struct rt_demand *demand, unsigned k, double *bound)
{
    rt_weight exact;
    rt_status status = bound ? rt_lower_bound(demand, k, &exact) : RT_INVALID;
    if (status == RT_OK)
        *bound = (double)exact;
    return status;
}

rt_status rt_wiring_lower_bound_double(const struct rt_demand *demand, unsigned k,
                                       const uint32_t *ports, double *bound)
{
    rt_weight exact;
    rt_status status = bound ? rt_wiring_lower_bound(demand, k, ports, &exact) : RT_INVALID;
    if (status == RT_OK)
        *bound = (double)exact;
    return status;
}

double rt_weight_to_double(const void *weight)
{
    rt_weight aligned;
    memcpy(&aligned, weight, sizeof aligned);
    return (double)aligned;
}
