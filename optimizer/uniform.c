/* The best tree for all-to-all traffic. The link above s racks then carries s × (n - s) wherever
 * they lie, so dp's segments collapse to their sizes: O(n² log k) time, O(n log k) memory. */
#include <stdlib.h>

#include "optimizer/builders.h"
#include "optimizer/shape.h"

enum { SIZES_PER_REPORT = 256 };

struct covers {
    uint32_t racks;
    unsigned k;
    /* cost[t][s] is the cheapest cover of s racks by at most t trees, with their up-links. Only the
     * t that halving k leads to are kept. */
    uint64_t *cost[RT_MAX_K + 1];
};

struct shape {
    uint32_t *above, *size;
    uint32_t count;
};

static uint64_t cheapest_cover(const struct covers *covers, unsigned t, uint32_t size)
{
    const uint64_t *left = covers->cost[t / 2], *right = covers->cost[t - t / 2];
    uint32_t last = left == right ? size / 2 : size;
    uint64_t best = UINT64_MAX;
    for (uint32_t m = 0; m <= last; m++) {
        uint64_t cost = left[m] + right[size - m];
        best = cost < best ? cost : best;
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
        covers->cost[1][size] =
            (uint64_t)size * (covers->racks - size) + covers->cost[covers->k][size - 1];
        for (unsigned t = 2; t <= covers->k; t++)
            if (covers->cost[t])
                covers->cost[t][size] = cheapest_cover(covers, t, size);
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
    while (covers->cost[t / 2][m] + covers->cost[t - t / 2][size - m] != covers->cost[t][size])
        m--;
    add_children(covers, t / 2, m, parent, shape);
    add_children(covers, t - t / 2, size - m, parent, shape);
}

/* Marks the covers that k is made of, and counts them. */
static unsigned mark_needed(unsigned t, bool *needed)
{
    if (needed[t])
        return 0;
    needed[t] = true;
    return t == 1 ? 1 : 1 + mark_needed(t / 2, needed) + mark_needed(t - t / 2, needed);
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
    struct covers covers = {.racks = rt_demand_racks(demand), .k = options->k};
    bool needed[RT_MAX_K + 1] = {false};
    size_t cells = (size_t)mark_needed(covers.k, needed) * covers.racks;
    uint64_t bytes = cells * sizeof(uint64_t) + (uint64_t)covers.racks * RT_SHAPE_BYTES_PER_RACK;
    if (!rt_build_fits(options, bytes, report))
        return RT_TOO_LARGE;
    uint64_t *memory = calloc(cells, sizeof *memory);
    if (!memory)
        return RT_NO_MEMORY;
    covers.cost[1] = memory;
    for (size_t t = 2, rows = 1; t <= covers.k; t++)
        if (needed[t])
            covers.cost[t] = memory + rows++ * covers.racks;
    rt_status status = fill(&covers, options);
    if (status == RT_OK)
        status = recover(&covers, tree);
    free(memory);
    return status;
}
