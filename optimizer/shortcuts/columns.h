// SPDX-License-Identifier: MIT
/* A demand as a matrix, with a row for each rack and a column for each source: a rack that searches
 * start from. Each pair is wanted in one cell, so the sources need only cover the pairs. */
#pragma once

#include "optimizer/peers.h"

struct rt_columns {
    uint32_t count;
    uint32_t words; /* of 64 columns in a row: 2, or a multiple of 4 */
    uint32_t *racks;
    uint64_t *wanted;
    int32_t *weights;
    int64_t total;
    int32_t only_weight; /* if all pairs weigh the same, and else 0 */
};

/* With `both_ways` every rack with traffic is a source, and `weights` has each pair in both of its
 * cells. Otherwise the last sources are dropped while they carry at most the share `neglect` of the
 * weight. False if memory runs out; release the columns either way. */
bool rt_columns_init(struct rt_columns *columns, const struct rt_peers *peers, bool both_ways,
                     double neglect);
void rt_columns_release(struct rt_columns *columns);
