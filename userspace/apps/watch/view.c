// SPDX-License-Identifier: MIT
#include "userspace/apps/watch/view.h"

#include "userspace/apps/assess/assess.h"

struct wiring wiring_of_state(const struct watch_state *state, const struct rt_tree *tree)
{
    struct wiring wiring = {.graph = graph_of_tree(tree),
                            .routing_based = state->routing_based,
                            .weight = state->weight};
    for (uint32_t rack = 0; rack < rt_tree_racks(tree); rack++)
        names_add(&wiring.racks, state->racks.text[rack]);
    snprintf(wiring.algorithm, sizeof wiring.algorithm, "%s", state->algorithm);
    return wiring;
}

struct rt_demand *price_on_recent_demand(const struct watch_state *state, struct wiring *wiring)
{
    struct rt_demand *demand;
    require_ok(rt_controller_demand(state->controller, wiring->racks.count, &demand));
    wiring_price(wiring, demand);
    return demand;
}

int publish_state(const struct watch_state *state, const struct state_folder *folder,
                  struct server *server)
{
    struct wiring wiring = wiring_of_state(state, rt_controller_tree(state->controller));
    struct wiring previous =
        state->previous ? wiring_of_state(state, state->previous) : (struct wiring){0};
    struct rt_demand *demand = price_on_recent_demand(state, &wiring);
    struct report report = {
        .wiring = &wiring,
        .demand = demand,
        .split = {rt_demand_total(demand), state->within, state->other, state->lost},
        .current = state->previous ? &previous : NULL,
        .adopted = true,
        .basis = "a mean window of recent traffic",
        .timeline = state->timeline,
        .timeline_count = state->timeline_count,
    };
    struct assessment assessment = assess(&report);
    int result = state_folder_publish(folder, &assessment, server);
    assessment_clear(&assessment);
    rt_demand_free(demand);
    wiring_clear(&previous);
    wiring_clear(&wiring);
    return result;
}
