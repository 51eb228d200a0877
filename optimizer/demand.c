// SPDX-License-Identifier: MIT
/* Sparse demand: a list of pairs, and an open-addressing index into it. */
#include "common/random.h"
#include "optimizer/racktree.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

struct rt_demand {
    uint32_t racks;
    rt_weight total;
    struct rt_pair *pairs;
    size_t count, capacity;
    uint32_t *slots; /* 2 × capacity positions in `pairs`, or RT_NONE */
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
    free(demand->slots);
    free(demand);
}

static uint32_t *slot_of(const struct rt_demand *demand, uint32_t a, uint32_t b)
{
    size_t mask = 2 * demand->capacity - 1;
    for (size_t at = rt_mix((uint64_t)a << 32 | b) & mask;; at = (at + 1) & mask) {
        uint32_t held = demand->slots[at];
        if (held == RT_NONE || (demand->pairs[held].a == a && demand->pairs[held].b == b))
            return &demand->slots[at];
    }
}

static rt_status double_capacity(struct rt_demand *demand)
{
    size_t capacity = demand->capacity ? 2 * demand->capacity : 64;
    if (capacity >= RT_NONE)
        return RT_NO_MEMORY;
    struct rt_pair *pairs = realloc(demand->pairs, capacity * sizeof *pairs);
    if (!pairs)
        return RT_NO_MEMORY;
    demand->pairs = pairs;
    uint32_t *slots = malloc(2 * capacity * sizeof *slots);
    if (!slots)
        return RT_NO_MEMORY;
    free(demand->slots);
    demand->slots = memset(slots, 0xff, 2 * capacity * sizeof *slots);
    demand->capacity = capacity;
    for (uint32_t i = 0; i < demand->count; i++)
        *slot_of(demand, pairs[i].a, pairs[i].b) = i;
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
    uint32_t *slot = slot_of(demand, a, b);
    if (*slot == RT_NONE) {
        *slot = (uint32_t)demand->count++;
        demand->pairs[*slot] = (struct rt_pair){a, b, weight};
    } else {
        demand->pairs[*slot].weight += weight;
    }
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
