// SPDX-License-Identifier: MIT
#include "optimizer/dp/table.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };
/* In a smaller table too few splits lie in other tiles to repay the floors. */
enum { TILES_TO_PRUNE = 10 };

void rt_dp_table_lay_out(struct rt_dp_table *table, uint32_t racks, unsigned k, bool routing_based,
                         size_t lane_bytes, bool may_prune)
{
    *table = (struct rt_dp_table){.racks = racks,
                                  .first = RT_DP_SIDE - 1 - racks % RT_DP_SIDE,
                                  .tiles = racks / RT_DP_SIDE + 1,
                                  .lane_bytes = lane_bytes};
    table->prunes = may_prune && table->tiles >= TILES_TO_PRUNE;
    rt_dp_plan(k, routing_based, &table->plan);
}

/* Of all layers of one tile, with their floors. */
static size_t tile_bytes(const struct rt_dp_table *table)
{
    size_t lanes = RT_DP_TILE_LANES + (table->prunes ? 2 * RT_DP_FLOOR_LANES : 0);
    return (size_t)table->plan.layers * lanes * table->lane_bytes;
}

uint64_t rt_dp_table_bytes(const struct rt_dp_table *table, size_t pairs)
{
    unsigned __int128 bytes = (unsigned __int128)rt_dp_tile_count(table) *
                                  (tile_bytes(table) + sizeof *table->weights_start) +
                              pairs * sizeof *table->weights +
                              (size_t)table->tiles * RT_DP_SIDE * 2 * sizeof(int64_t);
    return bytes > UINT64_MAX ? UINT64_MAX : (uint64_t)bytes;
}

/* A product strides through the whole table, which on small pages misses the TLB at every tile. */
static void *allocate_cells(size_t bytes)
{
    bool huge = bytes >= 2 * HUGE_PAGE;
    void *cells;
    if (posix_memalign(&cells, huge ? HUGE_PAGE : CACHE_LINE, bytes))
        return NULL;
    if (huge)
        madvise(cells, bytes, MADV_HUGEPAGE);
    return cells;
}

/* A counting sort by tile. The first pass counts into weights_start[t + 2]; after the running sum,
 * the second advances weights_start[t + 1] from the start of tile t to its end. */
static void sort_in(struct rt_dp_table *table, bool counting, uint32_t a, uint32_t b,
                    int64_t weight)
{
    uint32_t i = table->first + (a < b ? a : b), j = table->first + (a < b ? b : a) + 1;
    size_t tile = rt_dp_tile_index(i / RT_DP_SIDE, j / RT_DP_SIDE);
    if (counting) {
        table->weights_start[tile + 2]++;
        return;
    }
    table->weights[table->weights_start[tile + 1]++] =
        (struct rt_dp_weight){weight, i % RT_DP_SIDE * RT_DP_SIDE + j % RT_DP_SIDE};
    table->link_step[i] += weight;
    table->link_step[j - 1] += weight;
}

rt_status rt_dp_table_load(struct rt_dp_table *table, const struct rt_demand *demand,
                           const uint64_t *weights, const struct rt_tree *preferred,
                           unsigned tie_bits)
{
    size_t count, positions = (size_t)table->tiles * RT_DP_SIDE;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    uint32_t linked = preferred ? rt_tree_racks(preferred) : 0;
    if (rt_dp_table_bytes(table, count) > PTRDIFF_MAX)
        return RT_NO_MEMORY;
    table->cells = allocate_cells(rt_dp_tile_count(table) * tile_bytes(table));
    if (!table->cells)
        return RT_NO_MEMORY;
    if (table->prunes) {
        table->right_floors = rt_dp_tile(table, 0, 0, table->tiles);
        table->left_floors = rt_dp_right_floor(table, table->plan.layers, 0, 0);
    }
    table->weights = malloc((count + linked + 1) * sizeof *table->weights);
    table->weights_start = calloc(rt_dp_tile_count(table) + 2, sizeof *table->weights_start);
    table->link_below = calloc(positions, sizeof *table->link_below);
    table->link_step = calloc(positions, sizeof *table->link_step);
    if (!table->weights || !table->weights_start || !table->link_below || !table->link_step)
        return RT_NO_MEMORY;

    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < count; i++)
            sort_in(table, pass == 0, pairs[i].a, pairs[i].b, (int64_t)(weights[i] << tie_bits));
        for (uint32_t rack = 0; rack < linked; rack++)
            if (rack != rt_tree_root(preferred))
                sort_in(table, pass == 0, rack, rt_tree_parent(preferred, rack), 1);
        for (size_t tile = 0; pass == 0 && tile < rt_dp_tile_count(table); tile++)
            table->weights_start[tile + 2] += table->weights_start[tile + 1];
    }
    return RT_OK;
}

void rt_dp_table_free(struct rt_dp_table *table)
{
    free(table->cells);
    free(table->weights);
    free(table->weights_start);
    free(table->link_below);
    free(table->link_step);
}
