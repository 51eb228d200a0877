// SPDX-License-Identifier: MIT
#include "tests/support/brute_force.h"

#include <assert.h>

#include "tests/support/tree_check.h"

struct enumeration {
    uint32_t racks;
    unsigned k, per_side;
    tree_visitor *visit;
    void *context;
    uint32_t parents[BRUTE_FORCE_MAX_RACKS];
    unsigned children[BRUTE_FORCE_MAX_RACKS];
};

/* Racks first..end-1 are still to be covered by at most `trees` subtrees of `parent`. */
struct gap {
    uint32_t first, end, parent;
    unsigned trees;
    const struct gap *next;
};

static void fill_gaps(struct enumeration *all, const struct gap *gap)
{
    while (gap && gap->first == gap->end)
        gap = gap->next;
    if (!gap) {
        all->visit(all->parents, all->context);
        return;
    }
    unsigned none = 0, *siblings = gap->parent == RT_NONE ? &none : &all->children[gap->parent];
    if (gap->trees == 0 || *siblings == all->k)
        return;
    ++*siblings;
    for (uint32_t end = gap->trees == 1 ? gap->end : gap->first + 1; end <= gap->end; end++) {
        for (uint32_t root = gap->first; root < end; root++) {
            struct gap rest = {end, gap->end, gap->parent, gap->trees - 1, gap->next};
            struct gap right = {root + 1, end, root, all->per_side, &rest};
            struct gap left = {gap->first, root, root, all->per_side, &right};
            all->parents[root] = gap->parent;
            fill_gaps(all, &left);
        }
    }
    --*siblings;
}

void each_search_tree(uint32_t racks, unsigned k, bool routing_based, tree_visitor *visit,
                      void *context)
{
    assert(racks <= BRUTE_FORCE_MAX_RACKS);
    struct enumeration all = {racks, k, routing_based ? k - 1 : k, visit, .context = context};
    fill_gaps(&all, &(struct gap){0, racks, RT_NONE, 1, NULL});
}

/* Tries every parent for `rack` that closes no cycle with the racks before it. */
static void choose_parents(struct enumeration *all, uint32_t rack)
{
    if (rack + 1 >= all->racks) {
        all->parents[rack] = RT_NONE;
        all->visit(all->parents, all->context);
        return;
    }
    for (uint32_t parent = 0; parent < all->racks; parent++) {
        uint32_t top = parent;
        while (top < rack)
            top = all->parents[top];
        if (top == rack || all->children[parent] == all->k + (parent + 1 == all->racks))
            continue;
        all->parents[rack] = parent;
        all->children[parent]++;
        choose_parents(all, rack + 1);
        all->children[parent]--;
    }
}

void each_free_tree(uint32_t racks, unsigned k, tree_visitor *visit, void *context)
{
    assert(racks <= BRUTE_FORCE_MAX_RACKS);
    struct enumeration all = {racks, k, .visit = visit, .context = context};
    choose_parents(&all, 0);
}

struct cheapest {
    const struct rt_demand *demand;
    rt_weight cost;
};

static void keep_cheapest(const uint32_t *parents, void *context)
{
    struct cheapest *cheapest = context;
    rt_weight cost = walked_cost(parents, cheapest->demand);
    if (cheapest->cost < 0 || cost < cheapest->cost)
        cheapest->cost = cost;
}

rt_weight best_search_tree_cost(const struct rt_demand *demand, unsigned k, bool routing_based)
{
    struct cheapest cheapest = {demand, -1};
    each_search_tree(rt_demand_racks(demand), k, routing_based, keep_cheapest, &cheapest);
    return cheapest.cost;
}

rt_weight best_free_tree_cost(const struct rt_demand *demand, unsigned k)
{
    struct cheapest cheapest = {demand, -1};
    each_free_tree(rt_demand_racks(demand), k, keep_cheapest, &cheapest);
    return cheapest.cost;
}
