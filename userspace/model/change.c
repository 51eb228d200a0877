// SPDX-License-Identifier: MIT
#include "userspace/model/change.h"

#include "userspace/base/memory.h"
#include "userspace/model/demand.h"

#include <stdlib.h>

static uint32_t *match_racks(const struct wiring *wiring, const struct wiring *other)
{
    uint32_t *match = allocate(wiring->racks.count, sizeof *match);
    for (uint32_t rack = 0; rack < wiring->racks.count; rack++)
        match[rack] = names_find(&other->racks, wiring->racks.text[rack]);
    return match;
}

/* Of parallel links, the last are the ones that `other` lacks. */
static struct link_set links_not_in(const struct wiring *wiring, const struct wiring *other,
                                    const uint32_t *match)
{
    size_t count;
    const struct rt_link *links = rt_wiring_links(wiring->graph, &count);
    struct link_set set = {.positions = allocate(count, sizeof *set.positions)};
    for (size_t i = 0, copies = 0; i < count; i++) {
        bool parallel = i > 0 && links[i].a == links[i - 1].a && links[i].b == links[i - 1].b;
        copies = parallel ? copies + 1 : 1;
        if (copies > rt_wiring_links_between(other->graph, match[links[i].a], match[links[i].b]))
            set.positions[set.count++] = i;
    }
    return set;
}

struct change change_between(const struct wiring *from, const struct wiring *to)
{
    struct change change = {.from = from, .to = to, .rack_in_to = match_racks(from, to)};
    change.rack_in_from = match_racks(to, from);
    uint32_t before = from->racks.count;
    change.added = links_not_in(to, from, change.rack_in_from);
    change.removed = links_not_in(from, to, change.rack_in_to);
    for (uint32_t rack = 0; rack < before; rack++) {
        change.leaving_racks += change.rack_in_to[rack] == RT_NONE;
        change.renumbered_racks += change_renumbers(&change, rack);
    }
    change.new_racks = to->racks.count - (before - change.leaving_racks);
    return change;
}

void change_clear(struct change *change)
{
    free(change->rack_in_to);
    free(change->rack_in_from);
    free(change->added.positions);
    free(change->removed.positions);
}

struct rt_link change_removed(const struct change *change, size_t index)
{
    return rt_wiring_links(change->from->graph, &(size_t){0})[change->removed.positions[index]];
}

struct change_costs change_costs(const struct change *change, const struct rt_demand *demand)
{
    struct rt_demand *old =
        demand_renumbered(demand, change->rack_in_from, change->from->racks.count);
    struct change_costs costs = {graph_cost(change->from->graph, old), change->to->cost};
    if (change->new_racks > 0) {
        struct rt_demand *shared =
            demand_renumbered(old, change->rack_in_to, change->to->racks.count);
        costs.after = graph_cost(change->to->graph, shared);
        rt_demand_free(shared);
    }
    rt_demand_free(old);
    return costs;
}

bool change_renumbers(const struct change *change, uint32_t rack)
{
    uint32_t same = change->rack_in_to[rack];
    return same != RT_NONE && rt_tree_identifier(wiring_tree(change->from), rack) !=
                                  rt_tree_identifier(wiring_tree(change->to), same);
}
