// SPDX-License-Identifier: MIT
/* The body of every kernel. Include it after the header of an instruction set. */
#pragma once

#include "optimizer/dp/kernels/links.h"
#include "optimizer/dp/kernels/prune.h"
#include "optimizer/dp/kernels/settle.h"

/* All infinite, but for a lone root. */
static TARGET void clear(struct tile *tile, bool has_root, uint32_t row, uint32_t column)
{
    for (int i = 0; i < SIDE; i++)
        for (int v = 0; v < VECTORS; v++)
            tile->rows[i].vectors[v] = all(INFINITE);
    for (int i = 0; has_root && row == column && i + 1 < SIDE; i++)
        tile->rows[i].at[i + 1] = 0;
    if (has_root && row + 1 == column)
        tile->rows[SIDE - 1].at[0] = 0;
}

/* Tries the splits that lie in the tiles between the row's and the column's. */
static TARGET void multiply_layer(const struct rt_dp_table *table, const struct rt_dp_layer *layer,
                                  struct tile *out, uint32_t row, uint32_t column, int first_row)
{
    if (table->prunes && layer->products && column - row >= 2) {
        multiply_pruned(table, layer, out, row, column);
        return;
    }
    for (int p = 0; p < layer->products; p++)
        multiply_all(table, layer->product[p], out, row, column, first_row);
}

static TARGET void fill_tile(struct rt_dp_table *table, uint32_t row, uint32_t column)
{
    const struct rt_dp_plan *plan = &table->plan;
    /* Envelopes need whole tiles, so pruning fills the padding too, as idle racks. */
    int first_row = row || table->prunes ? 0 : (int)(table->first - table->first % BLOCK_ROWS);
    struct neighbourhood tiles = {
        .plan = plan,
        .on_diagonal = row == column,
        .own = rt_dp_tile(table, 0, row, column),
        .beside = row == column ? NULL : rt_dp_tile(table, 0, row, column - 1),
        .below = row == column ? NULL : rt_dp_tile(table, 0, row + 1, column),
        .row_diagonal = rt_dp_tile(table, 0, row, row),
        .column_diagonal = rt_dp_tile(table, 0, column, column),
    };
    for (int index = 0; index < plan->layers; index++) {
        clear(&tiles.own[index], plan->layer[index].has_root, row, column);
        multiply_layer(table, &plan->layer[index], &tiles.own[index], row, column, first_row);
    }
    struct tile links;
    weigh_links(table, row, column, first_row, &links);
    for (int i = tiles.on_diagonal ? SIDE - 2 : SIDE - 1; i >= first_row; i--)
        settle_row(&tiles, i, &links.rows[i]);
    for (int index = 0; table->prunes && row < column && index < plan->layers; index++) {
        find_left_floor(&tiles.own[index], rt_dp_left_floor(table, index, row, column));
        find_right_floor(&tiles.own[index], rt_dp_right_floor(table, index, row, column));
    }
}
