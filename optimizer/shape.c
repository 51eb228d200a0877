// SPDX-License-Identifier: MIT
#include "optimizer/shape.h"

#include <stdlib.h>

struct node {
    uint32_t size;
    uint32_t next_rack; /* the first of its subtree that is not yet handed out */
    uint32_t rack;
    uint8_t children, placed;
};

/* Hands out each subtree's run of racks, top down. */
static void place(struct node *nodes, uint32_t count, const uint32_t *above)
{
    for (uint32_t v = 1; v < count; v++) {
        struct node *parent = &nodes[above[v]];
        nodes[v].rack = nodes[v].next_rack = parent->next_rack;
        parent->next_rack += nodes[v].size;
        if (++parent->placed == (parent->children + 1) / 2)
            parent->rack = parent->next_rack++;
    }
}

rt_status rt_tree_of_shape(uint32_t racks, unsigned k, const uint32_t *above, struct rt_tree **tree)
{
    struct node *nodes = calloc(racks, sizeof *nodes);
    uint32_t *parents = calloc(racks, sizeof *parents);
    rt_status status = RT_NO_MEMORY;
    if (nodes && parents) {
        for (uint32_t v = racks - 1; v > 0; v--) {
            nodes[above[v]].size += ++nodes[v].size;
            nodes[above[v]].children++;
        }
        place(nodes, racks, above);
        for (uint32_t v = 0; v < racks; v++)
            parents[nodes[v].rack] = v ? nodes[above[v]].rack : RT_NONE;
        status = rt_tree_new(racks, k, parents, NULL, tree);
    }
    free(nodes);
    free(parents);
    return status;
}
