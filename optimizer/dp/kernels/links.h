// SPDX-License-Identifier: MIT
/* The weight on a segment's up-link: that of the pairs with exactly one rack in it. */
#pragma once

#include <string.h>

/* Taking rack i into the segment [i + 1, j) adds all of its traffic, less twice that with the racks
 * already there. */
static TARGET void weigh_links(struct rt_dp_table *table, uint32_t row, uint32_t column,
                               int first_row, struct tile *links)
{
    memset(links, 0, sizeof *links);
    size_t tile = rt_dp_tile_index(row, column);
    for (size_t w = table->weights_start[tile]; w < table->weights_start[tile + 1]; w++) {
        struct rt_dp_weight pair = table->weights[w];
        links->rows[pair.cell / SIDE].at[pair.cell % SIDE] += (lane)(2 * pair.weight);
    }
    int64_t *steps = &table->link_step[(size_t)row * SIDE];
    int64_t *carried = &table->link_below[(size_t)column * SIDE];
    union line below;
    for (int j = 0; j < SIDE; j++)
        below.at[j] = (lane)carried[j];
    const vector mask = all((lane)table->tie_mask), cap = all((lane)table->tie_cap);
    for (int i = SIDE - 1; i >= first_row; i--) {
        lane step = (lane)steps[i];
        for (int j = row == column ? i + 1 : 0; j < SIDE; j++) {
            step -= links->rows[i].at[j];
            links->rows[i].at[j] = step;
        }
        steps[i] = step;
    }
    for (int i = SIDE - 1; i >= first_row; i--) {
        for (int v = 0; v < VECTORS; v++) {
            vector weight = below.vectors[v] += links->rows[i].vectors[v];
            links->rows[i].vectors[v] = (weight & ~mask) + least(weight & mask, cap);
        }
    }
    for (int j = 0; j < SIDE; j++)
        carried[j] = below.at[j];
}
