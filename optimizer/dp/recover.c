// SPDX-License-Identifier: MIT
/* The table keeps no choices: find again, for each segment of the tree, a term that gave its cost.
 */
#include "optimizer/dp/recover.h"

#include <stdlib.h>

struct subtree {
    uint32_t from, to; /* positions */
    uint32_t parent;
};

struct recovery {
    const struct rt_dp_table *table;
    struct subtree *queue;
    uint32_t queued;
    uint32_t root; /* of the subtree being opened */
};

/* A layer's cover of a segment. */
struct part {
    int layer;
    uint32_t from, to;
};

struct choice {
    int64_t cost;
    double crowding;
    struct part parts[2];
    uint32_t root;
};

/* Racks for each tree that the part may use. Keeping this low keeps idle racks shallow. */
static double crowding_of(const struct rt_dp_plan *plan, struct part part)
{
    if (part.layer == RT_DP_NO_LAYER)
        return 0;
    const struct rt_dp_layer *layer = &plan->layer[part.layer];
    uint32_t racks = part.to - part.from;
    return part.layer == plan->tree ? racks : (double)(racks - layer->has_root) / layer->trees;
}

static inline void consider(const struct rt_dp_table *table, struct part left, struct part right,
                            uint32_t root, struct choice *best)
{
    if (left.layer == RT_DP_NO_LAYER)
        return;
    int64_t cost = rt_dp_cell(table, left.layer, left.from, left.to);
    if (right.layer != RT_DP_NO_LAYER)
        cost += rt_dp_cell(table, right.layer, right.from, right.to);
    if (cost > best->cost)
        return;
    double on_left = crowding_of(&table->plan, left), on_right = crowding_of(&table->plan, right);
    double crowding = on_left > on_right ? on_left : on_right;
    if (cost < best->cost || crowding < best->crowding)
        *best = (struct choice){cost, crowding, {left, right}, root};
}

static struct choice choose(const struct rt_dp_table *table, struct part part)
{
    const struct rt_dp_layer *layer = &table->plan.layer[part.layer];
    const struct part none = {.layer = RT_DP_NO_LAYER};
    uint32_t from = part.from, to = part.to;
    if (layer->has_root && to - from == 1)
        return (struct choice){.parts = {none, none}, .root = from};
    struct choice best = {.cost = INT64_MAX, .parts = {none, none}};
    for (int p = 0; p < layer->products; p++)
        for (uint32_t m = from + 1; m < to; m++)
            consider(table, (struct part){layer->product[p].left, from, m},
                     (struct part){layer->product[p].right, m, to}, RT_NONE, &best);
    consider(table, (struct part){layer->same, from, to}, none, RT_NONE, &best);
    consider(table, (struct part){layer->root_first, from + 1, to}, none, from, &best);
    consider(table, (struct part){layer->root_last, from, to - 1}, none, to - 1, &best);
    return best;
}

/* Finds the root in `part` and queues its trees. Recurses only as deep as the plan has layers. */
static void open_up(struct recovery *recovery, struct part part)
{
    struct choice choice = choose(recovery->table, part);
    if (choice.root != RT_NONE)
        recovery->root = choice.root - recovery->table->first;
    for (int side = 0; side < 2; side++) {
        struct part inner = choice.parts[side];
        if (inner.layer == recovery->table->plan.tree)
            recovery->queue[recovery->queued++] = (struct subtree){inner.from, inner.to, RT_NONE};
        else if (inner.layer != RT_DP_NO_LAYER)
            open_up(recovery, inner);
    }
}

rt_status rt_dp_recover(const struct rt_dp_table *table, unsigned k, struct rt_tree **tree)
{
    struct recovery recovery = {table, calloc(table->racks, sizeof *recovery.queue), 1, 0};
    uint32_t *parents = calloc(table->racks, sizeof *parents);
    rt_status status = RT_NO_MEMORY;
    if (recovery.queue && parents) {
        recovery.queue[0] = (struct subtree){table->first, table->first + table->racks, RT_NONE};
        for (uint32_t next = 0; next < recovery.queued; next++) {
            struct subtree subtree = recovery.queue[next];
            uint32_t child = recovery.queued;
            open_up(&recovery, (struct part){table->plan.tree, subtree.from, subtree.to});
            parents[recovery.root] = subtree.parent;
            for (; child < recovery.queued; child++)
                recovery.queue[child].parent = recovery.root;
        }
        status = rt_tree_new(table->racks, k, parents, NULL, tree);
    }
    free(recovery.queue);
    free(parents);
    return status;
}
