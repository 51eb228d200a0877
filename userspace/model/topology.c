// SPDX-License-Identifier: MIT
#include "userspace/model/topology.h"

#include "userspace/model/demand.h"

void topology_clear(struct topology *topology)
{
    names_clear(&topology->racks);
    rt_tree_free(topology->tree);
    *topology = (struct topology){0};
}

void topology_price(struct topology *topology, const struct rt_demand *demand)
{
    topology->cost = rt_tree_cost(topology->tree, demand);
    require_ok(rt_lower_bound(demand, rt_tree_k(topology->tree), &topology->lower_bound));
    /* Sums of fractions can differ in their 33rd digit. */
    if (topology->lower_bound > topology->cost)
        topology->lower_bound = topology->cost;
}
