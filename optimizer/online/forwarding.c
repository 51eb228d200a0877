// SPDX-License-Identifier: MIT
/* What each rack of an online network forwards by. A real rack would store its exceptions and mend
 * them in the rotations that it takes part in; serving does not need them, so here they are found
 * when asked for. */
#include "optimizer/online/state.h"

static uint32_t public_rack(const struct rt_network *network, uint32_t rack)
{
    return rack == network->racks ? RT_NONE : rack;
}

static bool is_above(const struct rt_network *network, uint32_t rack, uint32_t ancestor)
{
    do
        rack = rt_parent(network, rack);
    while (rack != ancestor && rack != network->racks);
    return rack == ancestor;
}

/* The lowest and highest racks of the subtree: the span, less any ancestors at its ends. */
static void find_range(const struct rt_network *network, uint32_t rack, uint32_t *low,
                       uint32_t *high)
{
    const uint32_t *bounds = rt_bounds(network, network->k, rack);
    *low = bounds[0];
    *high = bounds[network->k] - 1;
    while (is_above(network, rack, *low))
        ++*low;
    while (is_above(network, rack, *high))
        --*high;
}

uint32_t rt_online_parent(const struct rt_online *online, uint32_t rack)
{
    return public_rack(&online->network, rt_parent(&online->network, rack));
}

void rt_online_routing(const struct rt_online *online, uint32_t rack, struct rt_routing *routing)
{
    const struct rt_network *network = &online->network;
    unsigned k = network->k;
    uint32_t low, high;
    find_range(network, rack, &low, &high);
    routing->first = low + 1;
    routing->last = high + 1;
    for (unsigned i = 1; i < k; i++)
        routing->elements[i - 1] = rt_bounds(network, k, rack)[i] + 0.5;
    for (unsigned i = 0; i < k; i++)
        routing->slots[i] = public_rack(network, rt_slots(network, k, rack)[i]);
}

size_t rt_online_exceptions(const struct rt_online *online, uint32_t rack, uint32_t *identifiers,
                            size_t capacity)
{
    const struct rt_network *network = &online->network;
    uint32_t low, high;
    find_range(network, rack, &low, &high);
    size_t count = 0;
    while ((rack = rt_parent(network, rack)) != network->racks)
        if (low < rack && rack < high) {
            if (count < capacity)
                identifiers[count] = rack + 1;
            count++;
        }
    return count;
}

uint32_t rt_online_next_hop(const struct rt_online *online, uint32_t rack, uint32_t destination)
{
    const struct rt_network *network = &online->network;
    unsigned k = network->k;
    if (rack == destination)
        return RT_NONE;
    if (!rt_spans(network, rack, destination) || is_above(network, rack, destination))
        return rt_parent(network, rack);
    return rt_slots(network, k, rack)[rt_slot_of(rt_bounds(network, k, rack), k, destination)];
}
