// SPDX-License-Identifier: MIT
#include "userspace/services/state/tree_view.h"

void tree_view_open(struct tree_view *view, const struct watch_state *state,
                    const struct rt_tree *tree)
{
    *view = (struct tree_view){0};
    struct topology *topology = &view->topology;
    for (uint32_t rack = 0; rack < rt_tree_racks(tree); rack++)
        names_add(&topology->racks, state->racks.text[rack]);
    require_ok(rt_tree_copy(tree, &topology->tree));
    snprintf(topology->algorithm, sizeof topology->algorithm, "%s", state->algorithm);
    topology->routing_based = state->routing_based;
    topology->weight = state->weight;

    require_ok(rt_controller_demand(state->controller, rt_tree_racks(tree), &view->demand));
    topology_price(topology, view->demand);
}

void tree_view_close(struct tree_view *view)
{
    topology_clear(&view->topology);
    rt_demand_free(view->demand);
}
