// SPDX-License-Identifier: MIT
#include "userspace/model/demand.h"

#include "userspace/base/memory.h"
#include "userspace/base/outfile.h"

#include <stdlib.h>

void require_ok(rt_status status)
{
    if (status == RT_NO_MEMORY)
        out_of_memory();
    if (status != RT_OK) {
        message_error("internal error: %s", rt_status_text(status));
        outfile_remove_unfinished();
        exit(EXIT_FAILURE);
    }
}

void racks_extend(struct names *racks, const struct names *more)
{
    struct names new = {0};
    for (uint32_t i = 0; i < more->count; i++)
        if (name_is_rack(more->text[i]) && names_find(racks, more->text[i]) == RT_NONE)
            names_add(&new, more->text[i]);
    uint32_t *order = names_natural_order(&new);
    for (uint32_t i = 0; i < new.count; i++)
        names_add(racks, new.text[order[i]]);
    free(order);
    names_clear(&new);
}

struct rt_demand *demand_of_window(const struct window *window, enum weight_kind weight,
                                   struct names *racks, struct traffic_split *split)
{
    racks_extend(racks, &window->racks);
    return demand_among(window, weight, racks, split);
}

struct rt_demand *demand_among(const struct window *window, enum weight_kind weight,
                               const struct names *racks, struct traffic_split *split)
{
    uint32_t *rack_of = allocate(window->racks.count, sizeof *rack_of);
    for (uint32_t i = 0; i < window->racks.count; i++)
        rack_of[i] = names_find(racks, window->racks.text[i]);
    uint32_t lost = names_find(&window->racks, RACK_LOST);

    struct rt_demand *demand = NULL;
    require_ok(rt_demand_new(racks->count, &demand));
    struct traffic_split sums = {0};
    for (size_t i = 0; i < window->cell_count; i++) {
        const struct cell *cell = &window->cells[i];
        rt_weight amount = cell->counts.of[weight];
        if (cell->src == lost || cell->dst == lost)
            sums.lost += amount;
        else if (cell->src == cell->dst && name_is_rack(window->racks.text[cell->src]))
            sums.within += amount;
        else if (rack_of[cell->src] == RT_NONE || rack_of[cell->dst] == RT_NONE)
            sums.other += amount;
        else
            require_ok(rt_demand_add(demand, rack_of[cell->src], rack_of[cell->dst], amount));
    }
    free(rack_of);
    sums.between = rt_demand_total(demand);
    if (split)
        *split = sums;
    return demand;
}

struct rt_demand *demand_renumbered(const struct rt_demand *demand, const uint32_t *numbers,
                                    uint32_t racks)
{
    struct rt_demand *part = NULL;
    require_ok(rt_demand_new(racks, &part));
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    for (size_t i = 0; i < count; i++)
        if (numbers[pairs[i].a] != RT_NONE && numbers[pairs[i].b] != RT_NONE)
            require_ok(
                rt_demand_add(part, numbers[pairs[i].a], numbers[pairs[i].b], pairs[i].weight));
    return part;
}
