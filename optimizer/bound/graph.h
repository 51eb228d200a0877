// SPDX-License-Identifier: MIT
/* A demand with working space, and bounds on the weight of certain sets of its pairs. */
#pragma once

#include "optimizer/peers.h"
#include "optimizer/quantize.h"

/* Leaves room for sums of prices, and for a sum of totals over every distance. */
#define RT_GRAPH_MAX_TOTAL (UINT64_C(1) << 56)

struct rt_graph {
    uint32_t racks;
    size_t count;
    /* Weights are shifted left, so that prices can be finer than their unit. */
    struct rt_whole_pair *pairs;
    struct rt_peers peers;
    unsigned shift;

    /* The most pairs that a set may have at each rack; the caller's to fill. */
    uint32_t *limits;

    /* Working space: a number for each pair and three for each rack. */
    int64_t *values, *prices;
    uint32_t *component;
    size_t *heaviest;
};

/* Free the graph even if this fails. */
rt_status rt_graph_init(struct rt_graph *graph, const struct rt_demand *demand,
                        const struct rt_quantized *weights);
void rt_graph_free(struct rt_graph *graph);

/* Whether some rack has more peers than its limit. */
bool rt_graph_is_limited(const struct rt_graph *graph);

/* No set of at most `in_all` pairs within the limits weighs more than this. Leaves in `prices` what
 * it charged each rack for a pair. */
int64_t rt_heaviest_matching(struct rt_graph *graph, uint64_t in_all);

/* Nor does any forest within the limits weigh more than this. */
int64_t rt_heaviest_forest(struct rt_graph *graph);

/* Raises `*cost`, a cost below which no tree can go, to that of the best tree with any number of
 * ports, if that is higher and can be found quickly. */
rt_status rt_raise_to_gomory_hu(const struct rt_peers *peers, uint64_t *cost);
