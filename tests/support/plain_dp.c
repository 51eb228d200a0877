// SPDX-License-Identifier: MIT
#include "tests/support/plain_dp.h"

#include <stdlib.h>

#define NEVER (INT64_MAX / 2)

/* The cheapest cover of racks i..j-1 by at most t trees, with their up-links. It is kept both by
 * row and by column, so that the inner loops read memory in order and the baseline is a fair one.
 */
struct covers {
    size_t side;
    int64_t *by_row, *by_column;
};

static int64_t *line(const struct covers *covers, int64_t *cells, unsigned t, size_t at)
{
    return cells + (t * covers->side + at) * covers->side;
}

static void set(struct covers *covers, unsigned t, size_t i, size_t j, int64_t cost)
{
    line(covers, covers->by_row, t, i)[j] = line(covers, covers->by_column, t, j)[i] = cost;
}

static int64_t least_sum(const int64_t *left, const int64_t *right, size_t count, int64_t best)
{
    for (size_t m = 0; m < count; m++)
        if (left[m] + right[m] < best)
            best = left[m] + right[m];
    return best;
}

static int64_t *zeroed(size_t count)
{
    int64_t *cells = calloc(count, sizeof *cells);
    if (!cells)
        abort();
    return cells;
}

/* [i][j] is the weight with exactly one end among racks i..j-1. */
static int64_t *link_weights(const struct rt_demand *demand, size_t side)
{
    int64_t *inside = zeroed(side * side), *ends = zeroed(side);
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    for (size_t p = 0; p < count; p++) {
        inside[pairs[p].a * side + pairs[p].b + 1] = (int64_t)pairs[p].weight;
        ends[pairs[p].a + 1] += (int64_t)pairs[p].weight;
        ends[pairs[p].b + 1] += (int64_t)pairs[p].weight;
    }
    for (size_t j = 1; j < side; j++)
        ends[j] += ends[j - 1];
    for (size_t i = side - 1; i-- > 0;)
        for (size_t j = i + 1; j < side; j++)
            inside[i * side + j] += inside[i * side + j - 1] + inside[(i + 1) * side + j] -
                                    inside[(i + 1) * side + j - 1];
    for (size_t i = 0; i < side; i++)
        for (size_t j = i + 1; j < side; j++)
            inside[i * side + j] = ends[j] - ends[i] - 2 * inside[i * side + j];
    free(ends);
    return inside;
}

int64_t plain_dp_cost(const struct rt_demand *demand, unsigned k, bool routing_based)
{
    size_t racks = rt_demand_racks(demand), side = racks + 1;
    struct covers all = {side, zeroed((k + 1) * side * side), zeroed((k + 1) * side * side)};
    int64_t *links = link_weights(demand, side);
    for (size_t i = racks; i-- > 0;) {
        for (size_t j = i + 1, length = 1; j <= racks; j++, length++) {
            set(&all, 0, i, j, NEVER);
            int64_t best = NEVER;
            for (unsigned left = routing_based; left <= k - routing_based; left++)
                best = least_sum(line(&all, all.by_row, left, i) + i,
                                 line(&all, all.by_column, k - left, j) + i + 1, length, best);
            best += links[i * side + j];
            set(&all, 1, i, j, best);
            for (unsigned t = 2; t <= k; t++) {
                best = least_sum(line(&all, all.by_row, 1, i) + i + 1,
                                 line(&all, all.by_column, t - 1, j) + i + 1, length - 1, best);
                set(&all, t, i, j, best);
            }
        }
    }
    int64_t cost = line(&all, all.by_row, 1, 0)[racks];
    free(links);
    free(all.by_row);
    free(all.by_column);
    return cost;
}
