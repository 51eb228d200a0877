// SPDX-License-Identifier: MIT
/* A demand as lists of partners, with upper bounds on the weight of certain sets of its pairs. */
#pragma once

#include "optimizer/quantize.h"

/* Leaves room for sums of prices, and for a sum of totals over every distance. */
#define RT_GRAPH_MAX_TOTAL (UINT64_C(1) << 56)

struct rt_graph {
    uint32_t racks;
    size_t count;
    const struct rt_pair *pairs;
    /* The pairs' weights, shifted left so that prices can be finer than their unit. */
    int64_t *weights;
    unsigned shift;

    /* Rack r's partners, and the weights with them, run from start[r] to start[r + 1]. */
    size_t *start, most_partners;
    uint32_t *partners;
    int64_t *partner_weights;

    /* Working space: a number for each pair and three for each rack. */
    int64_t *values, *prices;
    uint32_t *component;
    size_t *heaviest;
};

/* Free the graph even if this fails. */
rt_status rt_graph_init(struct rt_graph *graph, const struct rt_demand *demand,
                        const struct rt_quantized *weights);
void rt_graph_free(struct rt_graph *graph);

/* No set of at most `in_all` pairs, at most `per_rack` of them at any rack, weighs more than this.
 * Leaves in `prices` what it charged each rack for a partner. */
int64_t rt_heaviest_matching(struct rt_graph *graph, uint64_t in_all, uint64_t per_rack);

/* Nor does any forest of degree at most `per_rack` weigh more than this. */
int64_t rt_heaviest_forest(struct rt_graph *graph, uint64_t per_rack);
