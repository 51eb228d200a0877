// SPDX-License-Identifier: MIT
#include "userspace/formats/report/page_data.h"

#include "userspace/base/escape.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/report/formats.h"

#include <math.h>
#include <stdlib.h>

enum { PARTNERS = 5, HEAVIEST_PAIRS = 15, MOST_BINS = 128 };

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

static long position(const struct rt_tree *tree, uint32_t rack)
{
    return rack == RT_NONE ? -1 : (long)rt_tree_identifier(tree, rack) - 1;
}

/* The array without the copies of its last element that fill it up to k - 1. */
static void write_routing(FILE *out, const struct topology *topology, uint32_t rack)
{
    struct rt_routing routing;
    rt_tree_routing(topology->tree, rack, topology->routing_based, &routing);
    unsigned used = rt_tree_k(topology->tree) - 1;
    while (used > 1 && routing.elements[used - 1] == routing.elements[used - 2])
        used--;
    fprintf(out, "%u,%u,[", routing.first, routing.last);
    for (unsigned i = 0; i < used; i++)
        fprintf(out, "%s%.11g", i ? "," : "", routing.elements[i]);
    fputc(']', out);
}

/* Each is [name, parent, load, first, last, routing, partners as [rack, weight, hops]]. */
static void write_racks(FILE *out, const struct assessment *assessment,
                        const struct ranked *partners)
{
    const struct rt_tree *tree = assessment->tree;
    fputs("\"racks\":[", out);
    for (uint32_t i = 0; i < rt_tree_racks(tree); i++) {
        uint32_t rack = rt_tree_rack(tree, i + 1);
        fputs(i ? ",\n[" : "[", out);
        escape_json(out, assessment->names[rack]);
        fprintf(out, ",%ld,%.12g,", position(tree, rt_tree_parent(tree, rack)),
                (double)assessment->loads[rack]);
        write_routing(out, assessment->report->topology, rack);
        fputs(",[", out);
        const struct ranked *top = &partners[(size_t)rack * PARTNERS];
        for (size_t p = 0; p < PARTNERS && top[p].weight > 0; p++)
            fprintf(out, "%s[%ld,%.12g,%u]", p ? "," : "", position(tree, top[p].b), top[p].weight,
                    rt_tree_hops(tree, rack, top[p].b));
        fputs("]]", out);
    }
    fputc(']', out);
}

static void write_pairs(FILE *out, const struct rt_tree *tree, const struct ranked *heaviest)
{
    fputs(",\n\"pairs\":[", out);
    for (size_t i = 0; i < HEAVIEST_PAIRS && heaviest[i].weight > 0; i++)
        fprintf(out, "%s[%ld,%ld,%.12g,%u]", i ? "," : "", position(tree, heaviest[i].a),
                position(tree, heaviest[i].b), heaviest[i].weight,
                rt_tree_hops(tree, heaviest[i].a, heaviest[i].b));
    fputc(']', out);
}

static void write_racks_and_pairs(FILE *out, const struct assessment *assessment)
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
    write_racks(out, assessment, partners);
    write_pairs(out, assessment->tree, heaviest);
    free(partners);
}

static void write_heat_map(FILE *out, const struct assessment *assessment)
{
    const struct rt_tree *tree = assessment->tree;
    size_t span = rt_tree_racks(tree) ? (rt_tree_racks(tree) + MOST_BINS - 1) / MOST_BINS : 1;
    size_t bins = (rt_tree_racks(tree) + span - 1) / span, count;
    double *cells = allocate(bins * bins, sizeof *cells);
    const struct rt_pair *pairs = rt_demand_pairs(assessment->report->demand, &count);
    for (size_t i = 0; i < count; i++) {
        size_t row = (size_t)position(tree, pairs[i].a) / span;
        size_t column = (size_t)position(tree, pairs[i].b) / span;
        cells[row * bins + column] += (double)pairs[i].weight;
        cells[column * bins + row] = cells[row * bins + column];
    }
    fprintf(out, ",\n\"heat\":{\"span\":%zu,\"bins\":%zu,\"cells\":[", span, bins);
    for (size_t i = 0; i < bins * bins; i++)
        fprintf(out, "%s%.12g", i ? "," : "", cells[i]);
    fputs("]}", out);
    free(cells);
}

static void write_links(FILE *out, const struct rt_tree *tree, const struct link *links,
                        size_t count)
{
    fputc('[', out);
    for (size_t i = 0; i < count; i++)
        fprintf(out, "%s[%ld,%ld]", i ? "," : "", position(tree, links[i].a),
                position(tree, links[i].b));
    fputc(']', out);
}

static void write_changes(FILE *out, const struct assessment *assessment)
{
    const struct rt_tree *tree = assessment->tree, *current = assessment->report->current;
    fputs(",\n\"changes\":{\"add\":", out);
    write_links(out, tree, assessment->added, assessment->added_count);
    fputs(",\"remove\":", out);
    write_links(out, tree, assessment->removed, assessment->removed_count);
    fputs(",\"renumber\":[", out);
    const char *separator = "";
    for (uint32_t rack = 0; rack < rt_tree_racks(current); rack++) {
        if (rt_tree_identifier(current, rack) == rt_tree_identifier(tree, rack))
            continue;
        fprintf(out, "%s[%ld,%u]", separator, position(tree, rack),
                rt_tree_identifier(current, rack));
        separator = ",";
    }
    fprintf(out, "],\"currentCost\":%s,\"tradeoff\":", number_plain(assessment->current_cost).text);
    write_tradeoffs_json(out, assessment->report);
    fputc('}', out);
}

static void write_timeline(FILE *out, const struct report *report)
{
    fputs(",\n\"timeline\":[", out);
    for (size_t i = 0; i < report->timeline_count; i++) {
        const struct timeline_entry *entry = &report->timeline[i];
        fprintf(out, "%s{\"start\":%s,\"hops\":%.6g,\"credit\":%.4g,\"links\":%u,\"reason\":",
                i ? ",\n" : "", number_seconds(entry->start).text, entry->mean_hops,
                isfinite(entry->credit_share) ? entry->credit_share : 1, entry->links_changed);
        escape_json(out, entry->reason ? entry->reason : "");
        fputc('}', out);
    }
    fputc(']', out);
}

void write_page_data(FILE *out, const void *context)
{
    const struct assessment *assessment = context;
    fprintf(out, "{\"k\":%u,\"unit\":\"%s\",\"total\":%s,\n", rt_tree_k(assessment->tree),
            assessment->unit, number_plain(rt_demand_total(assessment->report->demand)).text);
    fprintf(out, "\"adopted\":%s,", assessment->report->adopted ? "true" : "false");
    write_racks_and_pairs(out, assessment);
    write_heat_map(out, assessment);
    if (assessment->report->current)
        write_changes(out, assessment);
    write_timeline(out, assessment->report);
    fputc('}', out);
}
