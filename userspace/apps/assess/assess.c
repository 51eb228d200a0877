// SPDX-License-Identifier: MIT
#include "userspace/apps/assess/assess.h"

#include "userspace/apps/assess/sentences.h"
#include "userspace/base/memory.h"

#include <stdlib.h>

/* For each of rt_wiring_links, to be freed. A tree never splits a pair's traffic, so its loads are
 * exact however large they are. */
static rt_weight *link_loads(const struct wiring *wiring, const struct rt_demand *demand)
{
    size_t count;
    const struct rt_link *links = rt_wiring_links(wiring->graph, &count);
    rt_weight *loads = allocate(count, sizeof *loads);
    if (wiring_shortcut_count(wiring) == 0) {
        rt_weight *above = allocate(wiring->racks.count, sizeof *above);
        rt_tree_loads(wiring_tree(wiring), demand, above);
        for (size_t i = 0; i < count; i++)
            loads[i] = above[wiring_parent_first(wiring, links[i]).b];
        free(above);
    } else {
        double *split = allocate(count, sizeof *split);
        require_ok(rt_wiring_loads(wiring->graph, demand, 0, split));
        for (size_t i = 0; i < count; i++)
            loads[i] = split[i];
        free(split);
    }
    return loads;
}

static void weigh_links(struct assessment *assessment)
{
    const struct wiring *wiring = assessment->report->wiring;
    const struct rt_demand *demand = assessment->report->demand;
    const struct rt_link *links = rt_wiring_links(wiring->graph, &assessment->link_count);
    rt_weight *loads = link_loads(wiring, demand);
    assessment->links = allocate(assessment->link_count, sizeof *assessment->links);
    assessment->above = allocate(wiring->racks.count, sizeof(struct assessed_link *));
    for (size_t i = 0; i < assessment->link_count; i++) {
        struct assessed_link *link = &assessment->links[i];
        *link = (struct assessed_link){loads[i], wiring_parent_first(wiring, links[i]),
                                       .shortcut = rt_wiring_is_shortcut(wiring->graph, i)};
        if (!link->shortcut)
            assessment->above[link->ends.b] = link;
        if (link->load > (assessment->busiest ? assessment->busiest->load : 0))
            assessment->busiest = link;
    }
    free(loads);
    require_ok(rt_busiest_link_floor(demand, wiring_usual_k(wiring), wiring->ports,
                                     &assessment->least_busiest, NULL));
    for (uint32_t rack = 0; rack < wiring->racks.count; rack++)
        assessment->ports += wiring_ports(wiring, rack);
    assessment->idle_ports = assessment->ports - 2 * assessment->link_count;
}

static void cut_links(struct assessment *assessment)
{
    const struct report *report = assessment->report;
    assessment->failure = (struct rt_failure){sizeof assessment->failure, assessment->link_count,
                                              .link = {RT_NONE, RT_NONE}};
    if (wiring_shortcut_count(report->wiring) == 0)
        return;
    require_ok(
        rt_wiring_worst_failure(report->wiring->graph, report->demand, 0, &assessment->failure));
    if (assessment->failure.bridges == 0)
        return;
    bool *is_bridge = allocate(assessment->link_count, sizeof *is_bridge);
    require_ok(rt_wiring_bridges(report->wiring->graph, is_bridge, &(size_t){0}));
    size_t first = 0;
    while (!is_bridge[first])
        first++;
    assessment->bridge = assessment->links[first].ends;
    free(is_bridge);
}

static void compare_with_current(struct assessment *assessment)
{
    const struct report *report = assessment->report;
    struct change *change = &assessment->change;
    *change = change_between(report->current, report->wiring);
    change->rewiring = report->rewiring;
    for (size_t i = 0; i < change->added.count; i++)
        assessment->links[change->added.positions[i]].added = true;
    struct change_costs costs = change_costs(change, report->demand);
    assessment->current_cost = costs.before;
    assessment->saving = costs.before - costs.after;
    if (change->new_racks > 0)
        return;
    struct rt_demand *demand =
        demand_renumbered(report->demand, change->rack_in_from, report->current->racks.count);
    rt_weight *loads = link_loads(report->current, demand);
    for (size_t i = 0; i < wiring_link_count(report->current); i++)
        if (loads[i] > assessment->current_busiest)
            assessment->current_busiest = loads[i];
    free(loads);
    rt_demand_free(demand);
}

static rt_weight cost_of_tree(const struct report *report, enum rt_algorithm algorithm)
{
    struct rt_build_options options = {
        .size = sizeof options, .algorithm = algorithm, .k = wiring_usual_k(report->wiring)};
    struct rt_tree *baseline = NULL;
    require_ok(rt_build(report->demand, &options, &baseline, NULL));
    rt_weight cost = rt_tree_cost(baseline, report->demand);
    rt_tree_free(baseline);
    return cost;
}

static rt_weight cost_of_random_graph(const struct report *report)
{
    const struct wiring *wiring = report->wiring;
    struct rt_wiring *random;
    require_ok(
        rt_wiring_random(wiring->racks.count, wiring_usual_k(wiring), wiring->ports, 1, &random));
    rt_weight cost = graph_cost(random, report->demand);
    rt_wiring_free(random);
    return cost;
}

static void rank_wirings(struct assessment *assessment)
{
    static const char *const labels[][2] = {{"current wiring", "current tree"},
                                            {"previous wiring", "previous tree"},
                                            {"recommended wiring", "recommended tree"},
                                            {"this wiring", "this tree"}};
    const struct report *report = assessment->report;
    assessment->tree_cost =
        assessment->bare ? report->wiring->cost : rt_tree_cost(assessment->tree, report->demand);
    assessment->centroid_cost = cost_of_tree(report, RT_CENTROID);
    assessment->random_cost = assessment->bare ? 0 : cost_of_random_graph(report);

    struct standing *next = assessment->standings;
    if (report->current && assessment->change.new_racks == 0)
        *next++ =
            (struct standing){"current", labels[report->adopted][wiring_is_bare(report->current)],
                              assessment->current_cost};
    *next++ = (struct standing){
        "tree", labels[report->current && !report->adopted ? 2 : 3][assessment->bare],
        report->wiring->cost};
    if (!assessment->bare && report->keeps_order)
        *next++ = (struct standing){"tree_alone", "its tree alone", assessment->tree_cost};
    if (!assessment->bare)
        *next++ = (struct standing){"random", "random graph", assessment->random_cost};
    *next++ = (struct standing){"centroid", "centroid tree", assessment->centroid_cost};
    *next++ = (struct standing){"full", "full tree", cost_of_tree(report, RT_FULL)};
    *next++ = (struct standing){"lower_bound", "lower bound", report->wiring->lower_bound};
    assessment->standing_count = (size_t)(next - assessment->standings);
}

struct assessment assess(const struct report *report)
{
    const struct traffic_split *split = &report->split;
    struct assessment assessment = {
        .report = report,
        .tree = wiring_tree(report->wiring),
        .names = report->wiring->racks.text,
        .unit = weight_names[report->wiring->weight],
        .bare = wiring_is_bare(report->wiring),
        .portions = {{"between", "between racks", split->between},
                     {"within", "within racks", split->within},
                     {"other", RACK_OTHER, split->other},
                     {"lost", RACK_LOST, split->lost}},
        .traffic = split->between + split->within + split->other + split->lost,
    };
    /* What a build proves is about its tree alone. */
    assessment.proved = report->wiring->cost <= report->wiring->lower_bound ? RT_BEST_OF_ALL
                        : assessment.bare ? report->build.optimality
                                          : RT_UNPROVEN;
    weigh_links(&assessment);
    cut_links(&assessment);
    if (report->current)
        compare_with_current(&assessment);
    rank_wirings(&assessment);
    put_into_words(&assessment);
    return assessment;
}

void assessment_clear(struct assessment *assessment)
{
    free(assessment->links);
    free(assessment->above);
    change_clear(&assessment->change);
    clear_words(assessment);
}

int report_write(struct outfile *file, const struct report *report,
                 const struct report_options *options)
{
    struct assessment assessment = assess(report);
    report_writer *writer = report_writer_for(options);
    bool read_at_once = writer == write_text && file->stream == stdout;
    writer(file->stream, &assessment);
    int result = outfile_commit(file);
    /* These must not go unread in a file. */
    if (result == 0 && !read_at_once) {
        if (assessment.left_out)
            message_warning("%s", assessment.left_out);
        if (report->renumber_saving > 0)
            message_note("%s", assessment.verdict);
    }
    assessment_clear(&assessment);
    return result;
}
