// SPDX-License-Identifier: MIT
/* A tree with the names of its racks, as a topology file holds it. */
#pragma once

#include "userspace/model/window.h"

struct topology {
    struct names racks; /* by the tree's rack numbers */
    struct rt_tree *tree;
    char algorithm[32];
    bool routing_based;
    enum weight_kind weight;
    rt_weight cost, lower_bound;
};

void topology_clear(struct topology *topology);

/* Sets `cost` and `lower_bound` for a demand over its racks. */
void topology_price(struct topology *topology, const struct rt_demand *demand);
