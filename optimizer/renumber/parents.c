// SPDX-License-Identifier: MIT
#include "optimizer/renumber/parents.h"

#include <stdlib.h>

void rt_reroot(uint32_t *parents, uint32_t root)
{
    for (uint32_t below = RT_NONE, rack = root; rack != RT_NONE;) {
        uint32_t above = parents[rack];
        parents[rack] = below;
        below = rack;
        rack = above;
    }
}

static void list_levels(struct rt_levels *levels, const uint32_t *parents, uint32_t racks,
                        uint32_t *eldest, uint32_t *sibling)
{
    for (uint32_t rack = 0; rack < racks; rack++)
        eldest[rack] = RT_NONE;
    for (uint32_t rack = racks; rack-- > 0;) {
        if (parents[rack] == RT_NONE) {
            levels->order[0] = rack;
        } else {
            sibling[rack] = eldest[parents[rack]];
            eldest[parents[rack]] = rack;
        }
    }
    uint32_t count = 1;
    for (uint32_t i = 0; i < racks; i++) {
        levels->first_child[i] = count;
        for (uint32_t child = eldest[levels->order[i]]; child != RT_NONE; child = sibling[child])
            levels->order[count++] = child;
    }
    levels->first_child[racks] = count;
}

bool rt_levels_init(struct rt_levels *levels, const uint32_t *parents, uint32_t racks)
{
    levels->order = calloc(racks, sizeof *levels->order);
    levels->first_child = calloc((size_t)racks + 1, sizeof *levels->first_child);
    uint32_t *lists = calloc(2 * (size_t)racks, sizeof *lists);
    bool allocated = levels->order && levels->first_child && lists;
    if (allocated)
        list_levels(levels, parents, racks, lists, lists + racks);
    else
        rt_levels_release(levels);
    free(lists);
    return allocated;
}

void rt_levels_release(struct rt_levels *levels)
{
    free(levels->order);
    free(levels->first_child);
    *levels = (struct rt_levels){0};
}

bool rt_root_at_centre(uint32_t *parents, uint32_t racks)
{
    struct rt_levels levels;
    uint32_t *sizes = calloc(racks, sizeof *sizes);
    bool allocated = sizes && rt_levels_init(&levels, parents, racks);
    if (allocated) {
        uint32_t i = racks - 1;
        for (; ++sizes[levels.order[i]] <= racks / 2; i--)
            sizes[parents[levels.order[i]]] += sizes[levels.order[i]];
        rt_reroot(parents, levels.order[i]);
        rt_levels_release(&levels);
    }
    free(sizes);
    return allocated;
}
