// SPDX-License-Identifier: MIT
/* The starts that need no search. */
#include "optimizer/renumber/starts.h"

#include "optimizer/renumber/parents.h"

#include <stdlib.h>

static int heavier_first(const void *first, const void *second)
{
    const struct rt_whole_pair *x = first, *y = second;
    if (x->weight != y->weight)
        return x->weight < y->weight ? 1 : -1;
    return x->a != y->a ? (x->a > y->a) - (x->a < y->a) : (x->b > y->b) - (x->b < y->b);
}

bool rt_start_from_busy_racks(const struct rt_peers *graph, unsigned k, uint32_t *parents)
{
    struct rt_whole_pair *racks = calloc(graph->racks, sizeof *racks);
    if (!racks)
        return false;
    for (uint32_t rack = 0; rack < graph->racks; rack++)
        racks[rack] = (struct rt_whole_pair){rack, rack, graph->traffic[rack]};
    qsort(racks, graph->racks, sizeof *racks, heavier_first);
    parents[racks[0].a] = RT_NONE;
    for (uint32_t i = 1; i < graph->racks; i++)
        parents[racks[i].a] = racks[i < 2 ? 0 : (i - 2) / k].a;
    free(racks);
    return true;
}

struct forest {
    uint32_t *sets, *degrees;
    /* The XOR of each rack's neighbours. */
    uint32_t *neighbours;
    unsigned ports;
};

static void join_if_possible(struct forest *forest, uint32_t a, uint32_t b)
{
    if (forest->degrees[a] == forest->ports || forest->degrees[b] == forest->ports ||
        rt_find_set(forest->sets, a) == rt_find_set(forest->sets, b))
        return;
    forest->sets[rt_find_set(forest->sets, a)] = rt_find_set(forest->sets, b);
    forest->degrees[a]++;
    forest->degrees[b]++;
    forest->neighbours[a] ^= b;
    forest->neighbours[b] ^= a;
}

/* Takes the racks tree by tree, and joins each tree at the earliest spare port so far. */
static void join_trees(struct forest *forest, uint32_t racks, uint32_t *next, uint32_t *hosts)
{
    for (uint32_t rack = 0; rack < racks; rack++)
        next[rack] = rack;
    /* Each tree's racks form a ring. */
    for (uint32_t rack = 0; rack < racks; rack++) {
        uint32_t set = rt_find_set(forest->sets, rack);
        if (set != rack) {
            next[rack] = next[set];
            next[set] = rack;
        }
    }
    uint32_t first = 0, count = 0;
    for (uint32_t start = 0; start < racks; start++) {
        for (uint32_t rack = start, following; next[rack] != RT_NONE; rack = following) {
            while (first < count && forest->degrees[hosts[first]] == forest->ports)
                first++;
            if (first < count)
                join_if_possible(forest, rack, hosts[first]);
            hosts[count++] = rack;
            following = next[rack];
            next[rack] = RT_NONE;
        }
    }
}

/* Plucks leaves until only rack 0 is left: the XOR of a leaf's neighbours is its parent. */
static void find_parents(struct forest *forest, uint32_t racks)
{
    uint32_t *degrees = forest->degrees, *neighbours = forest->neighbours;
    for (uint32_t start = 1; start < racks; start++) {
        for (uint32_t leaf = start; leaf != 0 && degrees[leaf] == 1; leaf = neighbours[leaf]) {
            degrees[leaf] = 0;
            degrees[neighbours[leaf]]--;
            neighbours[neighbours[leaf]] ^= leaf;
        }
    }
    neighbours[0] = RT_NONE;
}

bool rt_start_from_heavy_pairs(const struct rt_peers *graph, unsigned k, uint32_t *parents)
{
    uint32_t racks = graph->racks;
    struct rt_whole_pair *pairs = rt_peers_list_pairs(graph);
    uint32_t *space = calloc(4 * (size_t)racks, sizeof *space);
    bool allocated = pairs && space;
    if (allocated) {
        struct forest forest = {space, space + racks, parents, k + 1};
        size_t count = rt_peers_pairs(graph);
        for (uint32_t rack = 0; rack < racks; rack++) {
            forest.sets[rack] = rack;
            parents[rack] = 0;
        }
        qsort(pairs, count, sizeof *pairs, heavier_first);
        for (size_t i = 0; i < count; i++)
            join_if_possible(&forest, pairs[i].a, pairs[i].b);
        join_trees(&forest, racks, space + 2 * (size_t)racks, space + 3 * (size_t)racks);
        find_parents(&forest, racks);
    }
    free(pairs);
    free(space);
    return allocated;
}
