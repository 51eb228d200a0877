// SPDX-License-Identifier: MIT
/* dp's table: every layer of the plan, as 64 × 64 tiles of the upper triangle.
 *
 * Rows and columns are the positions between racks, and cell [i][j] is the segment from i to j.
 * Rack r lies between the positions first + r and first + r + 1. The padding comes first, where it
 * is whole rows that can be skipped. Cells with j <= i are infinite. */
#pragma once

#include "optimizer/dp/plan.h"
#include "optimizer/racktree.h"

enum {
    RT_DP_SIDE = 64,
    /* A spare row keeps the same cell of successive tiles out of the same cache set. */
    RT_DP_TILE_LANES = (RT_DP_SIDE + 1) * RT_DP_SIDE,
    RT_DP_FLOOR_LANES = 2 * RT_DP_SIDE,
};

/* Why lanes never overflow, and when narrow ones are exact.
 *
 * Every cell is capped at infinity, and the total weight is below it. So no sum of two cells, or of
 * a cell and a link's weight, overflows, nor do the sums and differences of pruning. No term is
 * negative, so by induction a cell holds min(its true value, infinity), and the cells that a tree
 * is made of are at most that tree's cost. Hence the result is exact if the optimum is below
 * infinity, whatever the other cells hold.
 *
 * The optimum is at most the cost of the complete k-ary tree. With each rack in the middle of its
 * children that tree is routing-based too, and no pair is more than twice its height apart. So
 * total weight × 2 × height < infinity is enough, with and without routing_based. */
#define RT_DP_INFINITY_32 (INT32_MAX >> 1)
#define RT_DP_INFINITY_64 (INT64_MAX >> 2)

/* A pair's weight, in the cell of the shortest segment that holds both of its racks. */
struct rt_dp_weight {
    int64_t weight;
    uint32_t cell;
};

struct rt_dp_table {
    struct rt_dp_plan plan;
    uint32_t racks, first;
    uint32_t tiles; /* along one side */
    size_t lane_bytes;
    void *cells;
    /* Pruning keeps two floors for each tile, behind the cells. */
    bool prunes;
    void *left_floors, *right_floors;

    /* Tile t has weights[weights_start[t]] up to weights[weights_start[t + 1]]. */
    struct rt_dp_weight *weights;
    size_t *weights_start;
    /* What the weight on the up-links carries from tile to tile. By column: that weight in the last
     * row finished. By row: how much more it is there than one row down, in the last column. */
    int64_t *link_below, *link_step;
    /* The bits of `tie_mask` in an up-link's weight count links of the current tree, and are cut
     * down to `tie_cap`. */
    int64_t tie_mask, tie_cap;
};

static inline size_t rt_dp_tile_index(uint32_t row, uint32_t column)
{
    return (size_t)column * (column + 1) / 2 + row;
}

static inline void *rt_dp_tile(const struct rt_dp_table *table, int layer, uint32_t row,
                               uint32_t column)
{
    size_t tile = rt_dp_tile_index(row, column) * (size_t)table->plan.layers + (size_t)layer;
    return (char *)table->cells + tile * RT_DP_TILE_LANES * table->lane_bytes;
}

static inline size_t rt_dp_tile_count(const struct rt_dp_table *table)
{
    return rt_dp_tile_index(0, table->tiles);
}

/* A product runs down a column of its right operand, so those floors lie side by side. */
static inline void *rt_dp_right_floor(const struct rt_dp_table *table, int layer, uint32_t row,
                                      uint32_t column)
{
    size_t floor = (size_t)layer * rt_dp_tile_count(table) + rt_dp_tile_index(row, column);
    return (char *)table->right_floors + floor * RT_DP_FLOOR_LANES * table->lane_bytes;
}

/* And along a row of its left operand. */
static inline void *rt_dp_left_floor(const struct rt_dp_table *table, int layer, uint32_t row,
                                     uint32_t column)
{
    size_t floor = (size_t)layer * rt_dp_tile_count(table) +
                   rt_dp_tile_index(column - row, table->tiles - 1 - row);
    return (char *)table->left_floors + floor * RT_DP_FLOOR_LANES * table->lane_bytes;
}

static inline int64_t rt_dp_cell(const struct rt_dp_table *table, int layer, uint32_t i, uint32_t j)
{
    const void *tile = rt_dp_tile(table, layer, i / RT_DP_SIDE, j / RT_DP_SIDE);
    size_t cell = i % RT_DP_SIDE * RT_DP_SIDE + j % RT_DP_SIDE;
    return table->lane_bytes == sizeof(int32_t) ? ((const int32_t *)tile)[cell]
                                                : ((const int64_t *)tile)[cell];
}

/* Sets the plan and the sizes, and allocates nothing. */
void rt_dp_table_lay_out(struct rt_dp_table *table, uint32_t racks, unsigned k, bool routing_based,
                         size_t lane_bytes, bool may_prune);

/* What a table takes with `pairs` weights, or UINT64_MAX if it is more. */
uint64_t rt_dp_table_bytes(const struct rt_dp_table *table, size_t pairs);

/* Allocates the table and loads it with the demand's pairs, weighing weights[i] << tie_bits, and
 * with the links of `preferred`, if any, weighing 1. Free it even if this fails. */
rt_status rt_dp_table_load(struct rt_dp_table *table, const struct rt_demand *demand,
                           const uint64_t *weights, const struct rt_tree *preferred,
                           unsigned tie_bits);
void rt_dp_table_free(struct rt_dp_table *table);
