// SPDX-License-Identifier: MIT
#include "userspace/model/rewiring.h"

#include "userspace/base/memory.h"
#include "userspace/model/demand.h"

#include <stdlib.h>
#include <string.h>

struct rewiring rewiring_between(const struct wiring *from, struct wiring *to,
                                 const struct rt_demand *demand)
{
    uint32_t racks = to->racks.count;
    struct rewiring rewiring = {
        .names = allocate((size_t)racks + from->racks.count, sizeof *rewiring.names)};
    for (uint32_t rack = 0; rack < racks; rack++)
        rewiring.names[rack] = to->racks.text[rack];
    uint32_t *rack_in_to = allocate(from->racks.count, sizeof *rack_in_to);
    for (uint32_t rack = 0; rack < from->racks.count; rack++) {
        rack_in_to[rack] = names_find(&to->racks, from->racks.text[rack]);
        if (rack_in_to[rack] == RT_NONE)
            rewiring.names[racks++] = from->racks.text[rack];
    }
    struct rt_plan_options options = {
        .size = sizeof options,
        .rack_in_to = rack_in_to,
        .port_counts = to->ports,
        .from_ports = from->link_ports,
        .to_ports = to->link_ports,
        .demand = demand,
    };
    require_ok(rt_plan_new(from->graph, to->graph, &options, &rewiring.plan));
    free(rack_in_to);

    rewiring.steps = rt_plan_steps(rewiring.plan, &rewiring.step_count);
    rewiring.groups = rt_plan_groups(rewiring.plan);
    rewiring.missing = rt_plan_missing_ports(rewiring.plan, &rewiring.missing_count);
    size_t links = wiring_link_count(to);
    to->link_ports = reallocate(to->link_ports, links, sizeof *to->link_ports);
    memcpy(to->link_ports, rt_plan_ports(rewiring.plan), links * sizeof *to->link_ports);
    return rewiring;
}

void rewiring_price(struct rewiring *rewiring, const struct rt_demand *demand)
{
    rewiring->traffic = (double)rt_demand_total(demand);
    if (rewiring->traffic == 0)
        return;
    rewiring->stages = allocate((size_t)rewiring->groups + 1, sizeof *rewiring->stages);
    require_ok(rt_plan_stages(rewiring->plan, demand, rewiring->stages));
}

void rewiring_clear(struct rewiring *rewiring)
{
    rt_plan_free(rewiring->plan);
    free(rewiring->names);
    free(rewiring->stages);
    *rewiring = (struct rewiring){0};
}
