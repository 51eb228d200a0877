// SPDX-License-Identifier: MIT
/* dp's recurrence for one k, as a list of layers. A layer holds a cost for each segment [i, j) of
 * racks; README.md derives them. */
#pragma once

#include <stdbool.h>

enum { RT_DP_MAX_LAYERS = 16, RT_DP_NO_LAYER = -1 };

/* left[i][m] + right[m][j], at the best i < m < j. */
struct rt_dp_product {
    int left, right;
};

/* A segment's cost is the least of the terms that the layer has. */
struct rt_dp_layer {
    int products;
    struct rt_dp_product product[2];
    int same;       /* that layer's [i][j]; it comes earlier in the plan */
    int root_first; /* that layer's [i + 1][j], with rack i as the root */
    int root_last;  /* that layer's [i][j - 1], with rack j - 1 as the root */
    bool has_root;  /* so a lone rack costs 0 */
    unsigned trees; /* at most this many, beside the root */
};

struct rt_dp_plan {
    int layers;
    /* The layer of whole trees. It alone adds the weight on the segment's up-link. */
    int tree;
    struct rt_dp_layer layer[RT_DP_MAX_LAYERS];
};

void rt_dp_plan(unsigned k, bool routing_based, struct rt_dp_plan *plan);

/* Min-plus products for each segment: the n³/6 steps that each takes are nearly all of the work. */
int rt_dp_products(const struct rt_dp_plan *plan);
