// SPDX-License-Identifier: MIT
#include "userspace/model/wiring.h"

#include "userspace/base/memory.h"
#include "userspace/model/demand.h"

#include <stdlib.h>

/* `links` with each rack r called number[r], to be freed. */
static struct rt_link *renumbered(const struct rt_link *links, size_t count, const uint32_t *number)
{
    struct rt_link *result = allocate(count, sizeof *result);
    for (size_t i = 0; i < count; i++)
        result[i] = (struct rt_link){number[links[i].a], number[links[i].b]};
    return result;
}

/* The same graph with each rack's number one less than its identifier. */
static struct rt_wiring *in_identifier_order(const struct rt_wiring *graph)
{
    const struct rt_tree *tree = rt_wiring_tree(graph);
    uint32_t racks = rt_tree_racks(tree);
    uint32_t *number = allocate(racks, sizeof *number), *parents = allocate(racks, sizeof *parents);
    for (uint32_t rack = 0; rack < racks; rack++) {
        uint32_t parent = rt_tree_parent(tree, rack);
        number[rack] = rt_tree_identifier(tree, rack) - 1;
        parents[number[rack]] = parent == RT_NONE ? RT_NONE : rt_tree_identifier(tree, parent) - 1;
    }
    size_t count;
    const struct rt_link *shortcuts = rt_wiring_shortcuts(graph, &count);
    struct rt_link *moved = renumbered(shortcuts, count, number);
    struct rt_tree *ordered_tree;
    struct rt_wiring *ordered;
    require_ok(rt_tree_new(racks, rt_tree_k(tree), parents, NULL, &ordered_tree));
    require_ok(rt_wiring_new(ordered_tree, moved, count, &ordered));
    rt_tree_free(ordered_tree);
    free(moved);
    free(parents);
    free(number);
    return ordered;
}

void wiring_from_links(struct wiring *wiring, const struct names *names, unsigned k,
                       const struct rt_link *links, size_t count)
{
    uint32_t *order = names_natural_order(names), *rank = allocate(names->count, sizeof *rank);
    for (uint32_t i = 0; i < names->count; i++)
        rank[order[i]] = i;
    struct rt_link *ranked = renumbered(links, count, rank);
    struct rt_wiring *found;
    require_ok(rt_wiring_from_links(names->count, k, ranked, count, &found, NULL));
    for (uint32_t i = 1; i <= names->count; i++)
        names_add(&wiring->racks, names->text[order[rt_tree_rack(rt_wiring_tree(found), i)]]);
    wiring->graph = in_identifier_order(found);
    rt_wiring_free(found);
    free(ranked);
    free(rank);
    free(order);
}

void wiring_clear(struct wiring *wiring)
{
    names_clear(&wiring->racks);
    rt_wiring_free(wiring->graph);
    *wiring = (struct wiring){0};
}

struct rt_link wiring_parent_first(const struct wiring *wiring, struct rt_link link)
{
    bool turn = rt_tree_parent(wiring_tree(wiring), link.a) == link.b;
    return turn ? (struct rt_link){link.b, link.a} : link;
}

void wiring_price(struct wiring *wiring, const struct rt_demand *demand)
{
    wiring->cost = graph_cost(wiring->graph, demand);
    require_ok(rt_lower_bound(demand, rt_tree_k(wiring_tree(wiring)), &wiring->lower_bound));
    /* Sums of fractions can differ in their 33rd digit. */
    if (wiring->lower_bound > wiring->cost)
        wiring->lower_bound = wiring->cost;
}

struct rt_wiring *graph_of_tree(const struct rt_tree *tree)
{
    struct rt_wiring *graph;
    require_ok(rt_wiring_new(tree, NULL, 0, &graph));
    return graph;
}

rt_weight graph_cost(const struct rt_wiring *graph, const struct rt_demand *demand)
{
    rt_weight cost;
    require_ok(rt_wiring_cost(graph, demand, 0, &cost));
    return cost;
}
