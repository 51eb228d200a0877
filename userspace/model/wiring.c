// SPDX-License-Identifier: MIT
#include "userspace/model/wiring.h"

#include "userspace/base/memory.h"
#include "userspace/model/demand.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

size_t wiring_link_count(const struct wiring *wiring)
{
    size_t count;
    rt_wiring_links(wiring->graph, &count);
    return count;
}

size_t wiring_shortcut_count(const struct wiring *wiring)
{
    size_t count;
    rt_wiring_shortcuts(wiring->graph, &count);
    return count;
}

bool wiring_is_bare(const struct wiring *wiring)
{
    return wiring_shortcut_count(wiring) == 0 && rt_tree_k(wiring_tree(wiring)) <= RT_MAX_K;
}

bool wiring_is_given(const struct wiring *wiring)
{
    return strcmp(wiring->algorithm, "given") == 0;
}

uint32_t wiring_ports(const struct wiring *wiring, uint32_t rack)
{
    return wiring->ports ? wiring->ports[rack] : rt_tree_k(wiring_tree(wiring)) + 1;
}

uint32_t wiring_ports_used(const struct wiring *wiring, uint32_t rack)
{
    uint32_t used;
    rt_wiring_neighbours(wiring->graph, rack, &used);
    return used;
}

void wiring_drop_usual_ports(struct wiring *wiring)
{
    for (uint32_t rack = 0; wiring->ports && rack < wiring->racks.count; rack++)
        if (wiring->ports[rack] != rt_tree_k(wiring_tree(wiring)) + 1 ||
            wiring->ports[rack] > RT_MAX_K + 1)
            return;
    free(wiring->ports);
    wiring->ports = NULL;
}

unsigned wiring_usual_k(const struct wiring *wiring)
{
    uint32_t racks_with[RT_MAX_K + 2] = {0}, usual = wiring_ports(wiring, 0);
    for (uint32_t rack = 0; wiring->ports && rack < wiring->racks.count; rack++) {
        uint32_t ports = wiring->ports[rack] > RT_MAX_K ? RT_MAX_K + 1 : wiring->ports[rack];
        if (++racks_with[ports] > (rack ? racks_with[usual] : 0))
            usual = ports;
    }
    return usual <= RT_MIN_K ? RT_MIN_K : usual > RT_MAX_K ? RT_MAX_K : usual - 1;
}

struct rt_link_ports *wiring_numbered_ports(const struct wiring *wiring)
{
    struct rt_link_ports *ports = allocate(wiring_link_count(wiring), sizeof *ports);
    if (wiring->link_ports)
        memcpy(ports, wiring->link_ports, wiring_link_count(wiring) * sizeof *ports);
    require_ok(rt_wiring_number_ports(wiring->graph, ports));
    return ports;
}

/* One end of a link. */
struct plug {
    uint32_t rack, port, far_rack, far_port;
};

static int by_port(const void *left, const void *right)
{
    const struct plug *a = left, *b = right;
    if (a->rack != b->rack)
        return a->rack < b->rack ? -1 : 1;
    return (a->port > b->port) - (a->port < b->port);
}

static int by_link(const void *left, const void *right)
{
    const struct plug *a = left, *b = right;
    if (a->rack != b->rack || a->far_rack == b->far_rack)
        return by_port(a, b);
    return a->far_rack < b->far_rack ? -1 : 1;
}

int wiring_take_ports(struct wiring *wiring, const struct link_list *list, const char *path)
{
    assert(list->count == wiring_link_count(wiring));
    size_t count = 2 * list->count;
    struct plug *plugs = allocate(count, sizeof *plugs);
    for (size_t i = 0; i < list->count; i++) {
        uint32_t a = names_find(&wiring->racks, list->racks.text[list->links[i].a]);
        uint32_t b = names_find(&wiring->racks, list->racks.text[list->links[i].b]);
        plugs[2 * i] = (struct plug){a, list->ports[i].a, b, list->ports[i].b};
        plugs[2 * i + 1] = (struct plug){b, list->ports[i].b, a, list->ports[i].a};
    }
    int status = 0;
    qsort(plugs, count, sizeof *plugs, by_port);
    char *const *names = wiring->racks.text;
    for (size_t i = 1; i < count && status == 0; i++)
        if (plugs[i].port && by_port(&plugs[i - 1], &plugs[i]) == 0)
            status = failure("%s: port %u of %s holds two links, to %s and to %s: correct one",
                             path, plugs[i].port, names[plugs[i].rack],
                             names[plugs[i - 1].far_rack], names[plugs[i].far_rack]);
    qsort(plugs, count, sizeof *plugs, by_link);
    struct rt_link_ports *next = wiring->link_ports = allocate(list->count, sizeof *next);
    for (size_t i = 0; i < count; i++)
        if (plugs[i].rack < plugs[i].far_rack)
            *next++ = (struct rt_link_ports){plugs[i].port, plugs[i].far_port};
    free(plugs);
    return status;
}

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
    require_ok(rt_tree_new_wide(racks, rt_tree_k(tree), parents, NULL, &ordered_tree));
    require_ok(rt_wiring_new(ordered_tree, moved, count, &ordered));
    rt_tree_free(ordered_tree);
    free(moved);
    free(parents);
    free(number);
    return ordered;
}

uint32_t wiring_from_links(struct wiring *wiring, const struct link_list *list, unsigned k,
                           uint32_t *first)
{
    uint32_t racks = list->racks.count, stray = RT_NONE;
    uint32_t *order = names_natural_order(&list->racks), *rank = allocate(racks, sizeof *rank);
    for (uint32_t i = 0; i < racks; i++)
        rank[order[i]] = i;
    struct rt_link *ranked = renumbered(list->links, list->count, rank);
    struct rt_wiring *found;
    rt_status status = rt_wiring_from_links(racks, k, ranked, list->count, &found, &stray);
    if (status == RT_NOT_CONNECTED) {
        *first = order[0];
        stray = order[stray];
    } else {
        require_ok(status);
        for (uint32_t i = 1; i <= racks; i++)
            names_add(&wiring->racks,
                      list->racks.text[order[rt_tree_rack(rt_wiring_tree(found), i)]]);
        wiring->graph = in_identifier_order(found);
        rt_wiring_free(found);
    }
    free(ranked);
    free(rank);
    free(order);
    return stray;
}

void wiring_clear(struct wiring *wiring)
{
    names_clear(&wiring->racks);
    rt_wiring_free(wiring->graph);
    free(wiring->ports);
    free(wiring->link_ports);
    *wiring = (struct wiring){0};
}

void link_list_clear(struct link_list *list)
{
    names_clear(&list->racks);
    free(list->links);
    free(list->ports);
    *list = (struct link_list){0};
}

struct rt_link wiring_parent_first(const struct wiring *wiring, struct rt_link link)
{
    bool turn = rt_tree_parent(wiring_tree(wiring), link.a) == link.b;
    return turn ? (struct rt_link){link.b, link.a} : link;
}

void wiring_price(struct wiring *wiring, const struct rt_demand *demand)
{
    wiring->cost = graph_cost(wiring->graph, demand);
    require_ok(wiring_is_bare(wiring)
                   ? rt_lower_bound(demand, rt_tree_k(wiring_tree(wiring)), &wiring->lower_bound)
                   : rt_wiring_lower_bound(demand, wiring_usual_k(wiring), wiring->ports,
                                           &wiring->lower_bound));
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
