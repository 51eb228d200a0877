// SPDX-License-Identifier: MIT
/* Turns a demand's weights into 64-bit integers, for searches that cannot afford rt_weight. */
#pragma once

#include "optimizer/racktree.h"

/* Pair i of rt_demand_pairs weighs weights[i] × unit, or less than one unit more if `rounded`. */
struct rt_quantized {
    uint64_t *weights;
    size_t count;
    uint64_t total;
    rt_weight unit;
    bool rounded;
    /* The weight that rounding down left out of all pairs, itself short by at most 2^-64 units a
     * pair. A light pair may round to 0. */
    rt_weight remainder;
};

/* Finds integers that add up to at most `max_total` (1 to 2^63). They are exact, and the smallest
 * possible, if the weights are multiples of one unit: as binary numbers, or as decimals of up to 27
 * places. Otherwise the unit is a power of two and the weights are rounded down. */
rt_status rt_quantize(const struct rt_demand *demand, uint64_t max_total,
                      struct rt_quantized *quantized);
void rt_quantized_free(struct rt_quantized *quantized);
