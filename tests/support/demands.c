// SPDX-License-Identifier: MIT
#include "tests/support/demands.h"

#include <stdlib.h>

static void add(struct rt_demand *demand, uint32_t a, uint32_t b, rt_weight weight)
{
    if (rt_demand_add(demand, a, b, weight) != RT_OK)
        abort();
}

struct rt_demand *empty_demand(uint32_t racks)
{
    struct rt_demand *demand;
    if (rt_demand_new(racks, &demand) != RT_OK)
        abort();
    return demand;
}

struct rt_demand *all_to_all_demand(uint32_t racks)
{
    struct rt_demand *demand = empty_demand(racks);
    for (uint32_t a = 0; a < racks; a++)
        for (uint32_t b = a + 1; b < racks; b++)
            add(demand, a, b, 1);
    return demand;
}

struct rt_demand *random_demand(struct rt_random *random, uint32_t racks, size_t draws,
                                uint64_t max_weight)
{
    struct rt_demand *demand = empty_demand(racks);
    for (size_t i = 0; racks > 1 && i < draws; i++) {
        uint32_t a = rt_random_below(random, racks);
        uint32_t b = (a + 1 + rt_random_below(random, racks - 1)) % racks;
        add(demand, a, b, 1 + rt_random_bits(random) % max_weight);
    }
    return demand;
}

struct rt_demand *varied_demand(struct rt_random *random, uint32_t racks)
{
    enum { ANYWHERE, NEARBY, HUBS, EVERY_THIRD, KINDS };
    struct rt_demand *demand = empty_demand(racks);
    uint32_t kind = rt_random_below(random, KINDS);
    uint32_t weight_bits = 1 + 4 * rt_random_below(random, 4);
    uint32_t draws = 1 + (racks << rt_random_below(random, 6)) / 4;
    for (uint32_t i = 0; racks > 1 && i < draws; i++) {
        uint32_t a = rt_random_below(random, racks), b = rt_random_below(random, racks);
        if (kind == NEARBY)
            b = (a + 1 + rt_random_below(random, 1U << rt_random_below(random, 6))) % racks;
        if (kind == HUBS)
            b = (uint32_t)(rt_mix(racks + b % 3) % racks);
        if (kind == EVERY_THIRD) {
            a -= a % 3;
            b -= b % 3;
        }
        add(demand, a, b, 1 + rt_random_below(random, 1U << rt_random_below(random, weight_bits)));
    }
    return demand;
}

struct rt_demand *scaled_demand(const struct rt_demand *demand, rt_weight numerator,
                                rt_weight denominator)
{
    struct rt_demand *scaled = empty_demand(rt_demand_racks(demand));
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    for (size_t i = 0; i < count; i++)
        add(scaled, pairs[i].a, pairs[i].b, pairs[i].weight * numerator / denominator);
    return scaled;
}
