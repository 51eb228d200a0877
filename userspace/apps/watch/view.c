// SPDX-License-Identifier: MIT
#include "userspace/apps/watch/view.h"

#include "userspace/apps/assess/assess.h"
#include "userspace/base/memory.h"

#include <stdlib.h>
#include <string.h>

struct rt_demand *price_on_recent_demand(const struct watch_state *state, struct wiring *wiring)
{
    struct rt_demand *recent;
    require_ok(rt_controller_demand(state->controller, state->racks.count, &recent));
    uint32_t *numbers = allocate(state->racks.count, sizeof *numbers);
    for (uint32_t rack = 0; rack < state->racks.count; rack++)
        numbers[rack] = names_find(&wiring->racks, state->racks.text[rack]);
    struct rt_demand *demand = demand_renumbered(recent, numbers, wiring->racks.count);
    free(numbers);
    rt_demand_free(recent);
    wiring_price(wiring, demand);
    return demand;
}

struct rewiring plan_steps(const struct wiring *from, struct wiring *to,
                           const struct sketch *traffic)
{
    struct rt_demand *demand = sketch_demand(traffic, to->racks.count);
    struct rewiring rewiring = rewiring_between(from, to, demand);
    rt_demand_free(demand);
    return rewiring;
}

/* The steps as the hook got them. It was free to choose the ports, and given ports would steer the
 * planner another way, so they are given only if it does not come to the same ones again. */
static struct rewiring steps_of_last_change(struct watch_state *state)
{
    struct wiring *in_force = &state->in_force, unplugged = *in_force;
    unplugged.link_ports = NULL;
    struct rewiring rewiring = plan_steps(&state->previous, &unplugged, &state->applied);
    bool same = in_force->link_ports &&
                memcmp(unplugged.link_ports, in_force->link_ports,
                       wiring_link_count(in_force) * sizeof *in_force->link_ports) == 0;
    free(unplugged.link_ports);
    if (same)
        return rewiring;
    rewiring_clear(&rewiring);
    return plan_steps(&state->previous, in_force, &state->applied);
}

int publish_state(struct watch_state *state, enum rt_objective objective,
                  const struct state_folder *folder, struct server *server)
{
    struct rt_demand *demand = price_on_recent_demand(state, &state->in_force);
    bool changed = state->previous.graph != NULL;
    struct rewiring rewiring = changed ? steps_of_last_change(state) : (struct rewiring){0};
    struct report report = {
        .wiring = &state->in_force,
        .demand = demand,
        .split = {rt_demand_total(demand), state->within, state->other, state->lost},
        .objective = objective,
        .current = changed ? &state->previous : NULL,
        .rewiring = changed ? &rewiring : NULL,
        .adopted = true,
        .basis = "a mean window of recent traffic",
        .timeline = state->timeline,
        .timeline_count = state->timeline_count,
    };
    struct assessment assessment = assess(&report);
    int result = state_folder_publish(folder, &assessment, server);
    assessment_clear(&assessment);
    rewiring_clear(&rewiring);
    rt_demand_free(demand);
    return result;
}
