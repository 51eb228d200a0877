// SPDX-License-Identifier: MIT
/* Sparse demand: a list of pairs, and an index into it. */
#include "common/hash_index.h"
#include "optimizer/racktree.h"

#include <float.h>
#include <stdlib.h>

struct rt_demand {
    uint32_t racks;
    rt_weight total;
    struct rt_pair *pairs;
    size_t count, capacity;
    struct hash_index index;
};

rt_status rt_demand_new(uint32_t racks, struct rt_demand **demand)
{
    if (racks == RT_NONE)
        return RT_INVALID;
    struct rt_demand *made = calloc(1, sizeof *made);
    if (!made)
        return RT_NO_MEMORY;
    made->racks = racks;
    *demand = made;
    return RT_OK;
}

void rt_demand_free(struct rt_demand *demand)
{
    if (!demand)
        return;
    free(demand->pairs);
    hash_index_clear(&demand->index);
    free(demand);
}

static rt_status double_capacity(struct rt_demand *demand)
{
    size_t capacity = demand->capacity ? 2 * demand->capacity : 64;
    struct rt_pair *pairs = realloc(demand->pairs, capacity * sizeof *pairs);
    if (!pairs)
        return RT_NO_MEMORY;
    demand->pairs = pairs;
    demand->capacity = capacity;
    return RT_OK;
}

rt_status rt_demand_add(struct rt_demand *demand, uint32_t src, uint32_t dst, rt_weight weight)
{
    /* Written so that NaN fails too. */
    if (src >= demand->racks || dst >= demand->racks || !(weight >= 0 && weight <= DBL_MAX))
        return RT_INVALID;
    if (src == dst || weight == 0)
        return RT_OK;
    if (demand->count == demand->capacity && double_capacity(demand) != RT_OK)
        return RT_NO_MEMORY;

    uint32_t a = src < dst ? src : dst, b = src < dst ? dst : src;
    uint32_t number = hash_index_add(&demand->index, (uint64_t)a << 32 | b, NULL, NULL);
    if (number == HASH_ABSENT)
        return RT_NO_MEMORY;
    if (number == demand->count)
        demand->pairs[demand->count++] = (struct rt_pair){a, b, weight};
    else
        demand->pairs[number].weight += weight;
    demand->total += weight;
    return RT_OK;
}

uint32_t rt_demand_racks(const struct rt_demand *demand)
{
    return demand->racks;
}

rt_weight rt_demand_total(const struct rt_demand *demand)
{
    return demand->total;
}

const struct rt_pair *rt_demand_pairs(const struct rt_demand *demand, size_t *count)
{
    *count = demand->count;
    return demand->pairs;
}
