// SPDX-License-Identifier: MIT
/* What the page's scripts draw from. Its size follows the racks, not the pairs. Racks go by
 * position: their identifier less one. */
#include "userspace/base/memory.h"
#include "userspace/formats/report/formats.h"
#include "userspace/formats/topology/steps.h"

#include <math.h>
#include <stdlib.h>

enum { PARTNERS = 5, HEAVIEST_PAIRS = 15, MOST_UNBINNED = 200, MOST_BINS = 128 };

struct ranked {
    double weight;
    uint32_t a, b;
};

/* Keeps `top`, which starts zeroed, as the `size` heaviest in falling order. */
static void offer(struct ranked *top, size_t size, struct ranked entry)
{
    if (entry.weight <= top[size - 1].weight)
        return;
    size_t at = size - 1;
    for (; at > 0 && top[at - 1].weight < entry.weight; at--)
        top[at] = top[at - 1];
    top[at] = entry;
}

static double position(const struct rt_tree *tree, uint32_t rack)
{
    return rack == RT_NONE ? -1 : rt_tree_identifier(tree, rack) - 1.0;
}

/* Each is [rack, rack, weight]. */
static void put_pairs(struct json *json, const char *key, const struct rt_tree *tree,
                      const struct ranked *top, size_t size)
{
    json_open_array(json, key);
    for (size_t i = 0; i < size && top[i].weight > 0; i++)
        json_put_row(json, NULL,
                     (double[]){position(tree, top[i].a), position(tree, top[i].b), top[i].weight},
                     3);
    json_close(json);
}

/* [name, [parent, size, ports], routing, pairs]. The routing array lacks the copies of its last
 * element that fill it up to k - 1, and is empty where the tree is too wide to have one. */
static void put_rack(struct json *json, const struct assessment *assessment, uint32_t rack,
                     const struct ranked *partners)
{
    const struct wiring *wiring = assessment->report->wiring;
    const struct rt_tree *tree = assessment->tree;
    struct rt_routing routing;
    unsigned used = rt_tree_k(tree) <= RT_MAX_K ? rt_tree_k(tree) - 1 : 0;
    if (used > 0)
        rt_tree_routing(tree, rack, wiring->routing_based, &routing);
    while (used > 1 && routing.elements[used - 1] == routing.elements[used - 2])
        used--;
    json_break(json);
    json_open_array(json, NULL);
    json_put_text(json, NULL, assessment->names[rack]);
    json_put_row(json, NULL,
                 (double[]){position(tree, rt_tree_parent(tree, rack)), rt_tree_size(tree, rack),
                            wiring_ports(wiring, rack)},
                 3);
    json_put_row(json, NULL, routing.elements, used);
    put_pairs(json, NULL, tree, partners, PARTNERS);
    json_close(json);
}

/* Each is [rack, rack, port, port, load, is a shortcut, is to add], with a parent first. */
static void put_links(struct json *json, const struct assessment *assessment)
{
    struct rt_link_ports *ports = wiring_numbered_ports(assessment->report->wiring);
    json_open_array(json, "links");
    for (size_t i = 0; i < assessment->link_count; i++) {
        const struct assessed_link *link = &assessment->links[i];
        bool turned = link->ends.a > link->ends.b;
        json_put_row(json, NULL,
                     (double[]){position(assessment->tree, link->ends.a),
                                position(assessment->tree, link->ends.b),
                                turned ? ports[i].b : ports[i].a, turned ? ports[i].a : ports[i].b,
                                (double)link->load, link->shortcut, link->added},
                     7);
    }
    json_close(json);
    free(ports);
}

static void put_racks_and_pairs(struct json *json, const struct assessment *assessment)
{
    struct ranked heaviest[HEAVIEST_PAIRS] = {0};
    struct ranked *partners =
        allocate(rt_tree_racks(assessment->tree), PARTNERS * sizeof *partners);
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(assessment->report->demand, &count);
    for (size_t i = 0; i < count; i++) {
        struct ranked pair = {(double)pairs[i].weight, pairs[i].a, pairs[i].b};
        offer(heaviest, HEAVIEST_PAIRS, pair);
        offer(&partners[(size_t)pair.a * PARTNERS], PARTNERS, pair);
        offer(&partners[(size_t)pair.b * PARTNERS], PARTNERS,
              (struct ranked){pair.weight, pair.b, pair.a});
    }
    json_open_array(json, "racks");
    for (uint32_t i = 0; i < rt_tree_racks(assessment->tree); i++) {
        uint32_t rack = rt_tree_rack(assessment->tree, i + 1);
        put_rack(json, assessment, rack, &partners[(size_t)rack * PARTNERS]);
    }
    json_close(json);
    put_pairs(json, "pairs", assessment->tree, heaviest, HEAVIEST_PAIRS);
    free(partners);
}

static void put_heat_map(struct json *json, const struct assessment *assessment)
{
    const struct rt_tree *tree = assessment->tree;
    size_t span =
        rt_tree_racks(tree) > MOST_UNBINNED ? (rt_tree_racks(tree) + MOST_BINS - 1) / MOST_BINS : 1;
    size_t bins = (rt_tree_racks(tree) + span - 1) / span, count;
    double *cells = allocate(bins * bins, sizeof *cells);
    const struct rt_pair *pairs = rt_demand_pairs(assessment->report->demand, &count);
    for (size_t i = 0; i < count; i++) {
        size_t row = (size_t)position(tree, pairs[i].a) / span;
        size_t column = (size_t)position(tree, pairs[i].b) / span;
        cells[row * bins + column] += (double)pairs[i].weight;
        cells[column * bins + row] = cells[row * bins + column];
    }
    json_open_object(json, "heat");
    json_put_number(json, "span", span);
    json_put_number(json, "bins", bins);
    json_put_row(json, "cells", cells, bins * bins);
    json_close(json);
    free(cells);
}

/* As in a topology file, by name, since some racks may have left. */
static void put_changes(struct json *json, const struct assessment *assessment)
{
    json_open_object(json, "changes");
    topology_put_change(json, &assessment->change);
    if (assessment->change.rewiring)
        steps_put_json(json, assessment->change.rewiring);
    json_put_number(json, "currentCost", assessment->current_cost);
    put_tradeoffs(json, assessment->report);
    json_close(json);
}

static void put_timeline(struct json *json, const struct report *report)
{
    json_open_array(json, "timeline");
    for (size_t i = 0; i < report->timeline_count; i++) {
        const struct timeline_entry *entry = &report->timeline[i];
        json_open_object(json, NULL);
        json_put_seconds(json, "start", entry->start);
        json_put_rounded(json, "hops", entry->mean_hops, 6);
        json_put_rounded(json, "credit", isfinite(entry->credit_share) ? entry->credit_share : 1,
                         4);
        json_put_whole(json, "links", entry->links_changed);
        json_put_text(json, "reason", entry->reason ? entry->reason : "");
        json_close(json);
    }
    json_close(json);
}

void put_page_data(struct json *json, const void *context)
{
    const struct assessment *assessment = context;
    json_put_whole(json, "k", rt_tree_k(assessment->tree));
    json_put_text(json, "unit", assessment->unit);
    json_put_number(json, "total", rt_demand_total(assessment->report->demand));
    json_put_flag(json, "adopted", assessment->report->adopted);
    put_racks_and_pairs(json, assessment);
    put_links(json, assessment);
    put_heat_map(json, assessment);
    if (assessment->report->current)
        put_changes(json, assessment);
    put_timeline(json, assessment->report);
}
