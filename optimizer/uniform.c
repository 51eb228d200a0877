// SPDX-License-Identifier: MIT
/* The best tree for all-to-all traffic. The link above s racks then carries s × (n - s) wherever
 * they lie, so dp's segments collapse to their sizes: O(n² log k) time, O(n log k) memory. */
#include <stdlib.h>

#include "optimizer/builders.h"
#include "optimizer/shape.h"

enum { SIZES_PER_REPORT = 256 };

struct covers {
    uint32_t racks;
    unsigned k;
    /* Only the numbers of trees that halving k leads to have a row of `costs`. They count from 1.
     */
    unsigned row[RT_MAX_K + 1], rows;
    uint64_t *costs;
};

struct shape {
    uint32_t *above, *size;
    uint32_t count;
};

/* By the number of racks: their cheapest cover by at most t trees, with their up-links. */
static uint64_t *cost(const struct covers *covers, unsigned t)
{
    return covers->costs + (size_t)(covers->row[t] - 1) * covers->racks;
}

static void add_row(struct covers *covers, unsigned t)
{
    if (covers->row[t])
        return;
    covers->row[t] = ++covers->rows;
    add_row(covers, t / 2);
    add_row(covers, t - t / 2);
}

static uint64_t cheapest_cover(const struct covers *covers, unsigned t, uint32_t size)
{
    const uint64_t *left = cost(covers, t / 2), *right = cost(covers, t - t / 2);
    uint32_t last = left == right ? size / 2 : size;
    uint64_t best = UINT64_MAX;
    for (uint32_t m = 0; m <= last; m++) {
        uint64_t sum = left[m] + right[size - m];
        best = sum < best ? sum : best;
    }
    return best;
}

static rt_status fill(struct covers *covers, const struct rt_build_options *options)
{
    for (uint32_t size = 1; size < covers->racks; size++) {
        double share = (double)size / covers->racks;
        if (size % SIZES_PER_REPORT == 1 && options->progress &&
            !options->progress(options->context, share * share))
            return RT_CANCELLED;
        cost(covers, 1)[size] =
            (uint64_t)size * (covers->racks - size) + cost(covers, covers->k)[size - 1];
        for (unsigned t = 2; t <= covers->k; t++)
            if (covers->row[t])
                cost(covers, t)[size] = cheapest_cover(covers, t, size);
    }
    return RT_OK;
}

/* Appends the roots of the cheapest cover of `size` racks by at most t trees. */
static void add_children(const struct covers *covers, unsigned t, uint32_t size, uint32_t parent,
                         struct shape *shape)
{
    if (size == 0)
        return;
    if (t == 1) {
        shape->above[shape->count] = parent;
        shape->size[shape->count++] = size;
        return;
    }
    uint32_t m = size;
    while (cost(covers, t / 2)[m] + cost(covers, t - t / 2)[size - m] != cost(covers, t)[size])
        m--;
    add_children(covers, t / 2, m, parent, shape);
    add_children(covers, t - t / 2, size - m, parent, shape);
}

static rt_status recover(const struct covers *covers, struct rt_tree **tree)
{
    struct shape shape = {calloc(covers->racks, sizeof *shape.above),
                          calloc(covers->racks, sizeof *shape.size), 1};
    rt_status status = RT_NO_MEMORY;
    if (shape.above && shape.size) {
        shape.size[0] = covers->racks;
        for (uint32_t v = 0; v < shape.count; v++)
            add_children(covers, covers->k, shape.size[v] - 1, v, &shape);
        status = rt_tree_of_shape(covers->racks, covers->k, shape.above, tree);
    }
    free(shape.above);
    free(shape.size);
    return status;
}

rt_status rt_build_uniform(const struct rt_demand *demand, const struct rt_build_options *options,
                           struct rt_tree **tree, struct rt_build_report *report)
{
    struct covers covers = {rt_demand_racks(demand), options->k, .row = {[1] = 1}, .rows = 1};
    add_row(&covers, covers.k);
    size_t cells = (size_t)covers.rows * covers.racks;
    uint64_t bytes = cells * sizeof(uint64_t) + (uint64_t)covers.racks * RT_SHAPE_BYTES_PER_RACK;
    if (!rt_build_fits(options, bytes, report))
        return RT_TOO_LARGE;
    covers.costs = calloc(cells, sizeof *covers.costs);
    if (!covers.costs)
        return RT_NO_MEMORY;
    rt_status status = fill(&covers, options);
    if (status == RT_OK)
        status = recover(&covers, tree);
    free(covers.costs);
    return status;
}
