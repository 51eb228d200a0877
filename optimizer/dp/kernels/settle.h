// SPDX-License-Identifier: MIT
/* Finishes a tile whose splits in other tiles have been tried. What is left depends on the tile
 * itself: a row on the rows below it, and a cell on the cells to its left. */
#pragma once

#include "optimizer/dp/kernels/multiply.h"

/* For each layer, a tile and the finished ones that it touches. */
struct neighbourhood {
    const struct rt_dp_plan *plan;
    bool on_diagonal;
    struct tile *own;
    const struct tile *beside, *below;
    const struct tile *row_diagonal, *column_diagonal;
};

/* The terms other than products, for vector v of row i. */
INLINE vector simple_terms(const struct neighbourhood *tiles, const struct rt_dp_layer *layer,
                           vector best, int i, int v)
{
    if (layer->same != RT_DP_NO_LAYER)
        best = least(best, tiles->own[layer->same].rows[i].vectors[v]);
    if (layer->root_last != RT_DP_NO_LAYER) {
        const vector *row = tiles->own[layer->root_last].rows[i].vectors;
        vector before = v > 0 ? row[v - 1]
                        : tiles->on_diagonal
                            ? all(INFINITE)
                            : tiles->beside[layer->root_last].rows[i].vectors[VECTORS - 1];
        best = least(best, shift_in(before, row[v]));
    }
    return best;
}

/* The terms that are final before vector v of row i is: all but those within it. */
INLINE vector outer_terms(const struct neighbourhood *tiles, int index, int i, int v)
{
    const struct rt_dp_layer *layer = &tiles->plan->layer[index];
    vector best = tiles->own[index].rows[i].vectors[v];
    if (layer->root_first != RT_DP_NO_LAYER) {
        const union line *next = i + 1 < SIDE ? &tiles->own[layer->root_first].rows[i + 1]
                                              : &tiles->below[layer->root_first].rows[0];
        best = least(best, next->vectors[v]);
    }
    for (int p = 0; p < layer->products; p++) {
        const union line *left = &tiles->own[layer->product[p].left].rows[i];
        const struct tile *right = &tiles->column_diagonal[layer->product[p].right];
        for (int splits = tiles->on_diagonal ? (i + 1) / LANES : 0; splits < v; splits++)
            best = multiply_vector(best, left, right, v, splits);
    }
    return best;
}

/* Each lane depends on the lanes before it. Going lane by lane would waste the vector, so lower all
 * of them together until none moves. Every round makes at least one more lane final, and as a best
 * split is rarely among the last few, two rounds are the rule. */
INLINE void settle_vector(const struct neighbourhood *tiles, int i, int v, vector link)
{
    const struct rt_dp_plan *plan = tiles->plan;
    const int layers = plan->layers;
    vector best[RT_DP_MAX_LAYERS];
    for (int index = 0; index < layers; index++) {
        best[index] = outer_terms(tiles, index, i, v);
        tiles->own[index].rows[i].vectors[v] = all(INFINITE);
    }
    for (;;) {
        unsigned moved = 0;
        for (int index = 0; index < layers; index++) {
            vector *cells = &tiles->own[index].rows[i].vectors[v];
            vector cost = simple_terms(tiles, &plan->layer[index], best[index], i, v);
            if (index == plan->tree)
                cost = least(cost + link, all(INFINITE));
            moved |= (unsigned)(lanes_below(cost, *cells) != 0) << index;
            *cells = cost;
        }
        if (!moved)
            return;
        for (int index = 0; index < layers; index++) {
            const struct rt_dp_layer *layer = &plan->layer[index];
            for (int p = 0; p < layer->products; p++) {
                struct rt_dp_product product = layer->product[p];
                if (moved >> product.left & 1)
                    best[index] = multiply_vector(best[index], &tiles->own[product.left].rows[i],
                                                  &tiles->column_diagonal[product.right], v, v);
            }
        }
    }
}

/* `links` has the weight on the up-link of each segment of the row. */
static TARGET void settle_row(const struct neighbourhood *tiles, int i, const union line *links)
{
    const struct rt_dp_plan *plan = tiles->plan;
    for (int index = 0; !tiles->on_diagonal && index < plan->layers; index++) {
        const struct rt_dp_layer *layer = &plan->layer[index];
        if (i > 0) {
            prefetch_line(&tiles->row_diagonal[index].rows[i - 1]);
            prefetch_line(&tiles->own[index].rows[i - 1]);
            __builtin_prefetch(&tiles->beside[index].rows[i - 1].at[SIDE - 1]);
        }
        for (int p = 0; p < layer->products; p++)
            multiply_row(&tiles->own[index].rows[i],
                         &tiles->row_diagonal[layer->product[p].left].rows[i],
                         &tiles->own[layer->product[p].right], i + 1);
    }
    for (int v = tiles->on_diagonal ? (i + 1) / LANES : 0; v < VECTORS; v++)
        settle_vector(tiles, i, v, links->vectors[v]);
}
