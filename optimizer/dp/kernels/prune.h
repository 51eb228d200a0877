// SPDX-License-Identifier: MIT
/* Tries the splits of a tile that lie in other tiles, and skips those that cannot lower any cell. A
 * split is skipped only on proof, so the table is the same as without. Split m is of no use if
 *
 *     min over i of (left[i][m] - ceiling.row[i]) + min over j of (right[m][j] - ceiling.column[j])
 *
 * is not negative. That takes 128 steps, where trying the split takes 4,096. With floors in place
 * of the cells it takes 192 steps for all 64 splits of a tile, and the tile is not even read. */
#pragma once

#include "optimizer/dp/kernels/envelope.h"
#include "optimizer/dp/kernels/multiply.h"

/* A new ceiling costs as much as trying a few splits; look for one after this many. */
enum { SPLITS_PER_CEILING = 16 };

struct search {
    struct envelope ceiling;
    const struct rt_dp_table *table;
    uint32_t row, column;
    struct tile *out;
    int blocks_since_ceiling;
};

/* One product's two tiles for the splits in tile `middle`. */
struct operands {
    const struct tile *left, *right;
    const struct envelope *left_floor, *right_floor;
};

INLINE struct operands operands_at(const struct search *search, struct rt_dp_product product,
                                   uint32_t middle)
{
    return (struct operands){
        rt_dp_tile(search->table, product.left, search->row, middle),
        rt_dp_tile(search->table, product.right, middle, search->column),
        rt_dp_left_floor(search->table, product.left, search->row, middle),
        rt_dp_right_floor(search->table, product.right, middle, search->column),
    };
}

/* The splits that the floors cannot rule out, a bit for each. */
INLINE uint64_t screen(const struct search *search, struct operands tiles)
{
    const int64_t widest = 2 * (int64_t)INFINITE;
    int64_t limit = -(int64_t)least_difference(&tiles.left_floor->row, &search->ceiling.row) -
                    least_difference(&tiles.right_floor->column, &search->ceiling.column);
    vector limits = all((lane)(limit < -widest ? -widest : limit));
    uint64_t splits = 0;
    UNROLLED
    for (int v = 0; v < VECTORS; v++) {
        vector floors = tiles.left_floor->column.vectors[v] + tiles.right_floor->row.vectors[v];
        splits |= lanes_below(floors, limits) << v * LANES;
    }
    return splits;
}

/* Of `splits`, those that may help the block of rows from i. */
INLINE uint64_t screen_block(const struct search *search, const struct tile *left, int i,
                             const union line *limits, uint64_t splits)
{
    uint64_t useful = 0;
    UNROLLED
    for (int v = 0; v < VECTORS; v++) {
        if (!(splits >> v * LANES & ((1U << LANES) - 1)))
            continue;
        vector lowest = left->rows[i].vectors[v] - search->ceiling.row.at[i];
        UNROLLED
        for (int next = 1; next < BLOCK_ROWS; next++)
            lowest =
                least(lowest, left->rows[i + next].vectors[v] - search->ceiling.row.at[i + next]);
        useful |= lanes_below(lowest, limits->vectors[v]) << v * LANES;
    }
    return useful & splits;
}

/* The tiles are far apart in memory: ask for all that is needed of them at once. */
INLINE void prefetch(struct operands tiles, uint64_t splits)
{
    for (uint64_t rest = splits; rest; rest &= rest - 1)
        prefetch_line(&tiles.right->rows[__builtin_ctzll(rest)]);
    for (int m = 0; m < SIDE; m += CACHE_LINE_LANES)
        for (int i = 0; splits >> m & ((1U << CACHE_LINE_LANES) - 1) && i < SIDE; i++)
            __builtin_prefetch(&tiles.left->rows[i].at[m]);
}

static TARGET void try_splits(struct search *search, struct operands tiles, uint64_t splits)
{
    prefetch(tiles, splits);
    union line limits = {0};
    for (uint64_t rest = splits; rest; rest &= rest - 1) {
        int m = __builtin_ctzll(rest);
        limits.at[m] = -least_difference(&tiles.right->rows[m], &search->ceiling.column);
    }
    for (int i = 0; i < SIDE; i += BLOCK_ROWS) {
        uint64_t useful = screen_block(search, tiles.left, i, &limits, splits);
        search->blocks_since_ceiling += __builtin_popcountll(useful);
        multiply_rows(&search->out->rows[i], &tiles.left->rows[i], tiles.right, useful);
    }
    if (search->blocks_since_ceiling >= SPLITS_PER_CEILING * SIDE / BLOCK_ROWS) {
        find_ceiling(search->out, &search->ceiling);
        search->blocks_since_ceiling = 0;
    }
}

struct lead {
    int product;
    uint32_t middle;
};

/* The product and tile whose floors promise the least for the middle cell. */
static TARGET struct lead find_lead(const struct search *search, const struct rt_dp_layer *layer)
{
    struct lead lead = {0};
    int64_t best = INT64_MAX;
    for (int p = 0; p < layer->products; p++) {
        for (uint32_t middle = search->row + 1; middle < search->column; middle++) {
            struct operands tiles = operands_at(search, layer->product[p], middle);
            vector lowest = all(2 * INFINITE);
            UNROLLED
            for (int v = 0; v < VECTORS; v++)
                lowest = least(lowest, tiles.left_floor->column.vectors[v] +
                                           tiles.right_floor->row.vectors[v]);
            int64_t promise = (int64_t)least_lane(lowest) + tiles.left_floor->row.at[MIDDLE] +
                              tiles.right_floor->column.at[MIDDLE];
            if (promise < best) {
                best = promise;
                lead = (struct lead){p, middle};
            }
        }
    }
    return lead;
}

/* A first ceiling, from the one split that is best for the middle cell. */
static TARGET void start(struct search *search, struct operands tiles)
{
    int split = 0;
    lane best = 2 * INFINITE;
    for (int m = 0; m < SIDE; m++) {
        lane cost = tiles.left->rows[MIDDLE].at[m] + tiles.right->rows[m].at[MIDDLE];
        if (cost < best) {
            best = cost;
            split = m;
        }
    }
    for (int i = 0; i < SIDE; i += BLOCK_ROWS)
        multiply_rows(&search->out->rows[i], &tiles.left->rows[i], tiles.right,
                      UINT64_C(1) << split);
    find_ceiling(search->out, &search->ceiling);
}

/* Starts at the most promising tile and works outwards, so that the ceiling is low early on. */
static TARGET void multiply_pruned(const struct rt_dp_table *table, const struct rt_dp_layer *layer,
                                   struct tile *out, uint32_t row, uint32_t column)
{
    struct search search = {.table = table, .row = row, .column = column, .out = out};
    struct lead lead = find_lead(&search, layer);
    start(&search, operands_at(&search, layer->product[lead.product], lead.middle));
    for (int p = 0; p < layer->products; p++) {
        struct rt_dp_product product = layer->product[(lead.product + p) % layer->products];
        for (uint32_t step = 0; step + 1 < column - row; step++) {
            uint32_t middle = lead.middle + step < column ? lead.middle + step : column - 1 - step;
            struct operands tiles = operands_at(&search, product, middle);
            uint64_t splits = screen(&search, tiles);
            if (splits)
                try_splits(&search, tiles, splits);
        }
    }
}
