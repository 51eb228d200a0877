// SPDX-License-Identifier: MIT
#include "userspace/apps/assess/assess.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"

#include <math.h>
#include <stdlib.h>

static void weigh_links(struct assessment *assessment)
{
    const struct wiring *wiring = assessment->report->wiring;
    const struct rt_link *links = rt_wiring_links(wiring->graph, &assessment->link_count);
    rt_weight *loads = allocate(wiring->racks.count, sizeof *loads);
    rt_tree_loads(assessment->tree, assessment->report->demand, loads);
    assessment->links = allocate(assessment->link_count, sizeof *assessment->links);
    assessment->above = allocate(wiring->racks.count, sizeof(struct assessed_link *));
    for (size_t i = 0; i < assessment->link_count; i++) {
        struct rt_link ends = wiring_parent_first(wiring, links[i]);
        assessment->links[i] = (struct assessed_link){.load = loads[ends.b], .ends = ends};
        assessment->above[ends.b] = &assessment->links[i];
    }
    for (uint32_t rack = 0; rack < wiring->racks.count; rack++)
        if (loads[rack] > (assessment->busiest ? assessment->busiest->load : 0))
            assessment->busiest = assessment->above[rack];
    free(loads);
}

static void compare_with_current(struct assessment *assessment)
{
    const struct wiring *wiring = assessment->report->wiring,
                        *current = assessment->report->current;
    assessment->change = change_between(current, wiring);
    for (size_t i = 0; i < assessment->change.added.count; i++)
        assessment->links[assessment->change.added.positions[i]].added = true;

    struct rt_demand *reached =
        demand_among_first(assessment->report->demand, rt_wiring_racks(current->graph));
    assessment->current_cost = graph_cost(current->graph, reached);
    assessment->saving = assessment->current_cost - graph_cost(wiring->graph, reached);
    rt_demand_free(reached);
}

static rt_weight cost_of_baseline(const struct assessment *assessment, enum rt_algorithm algorithm)
{
    const struct rt_demand *demand = assessment->report->demand;
    struct rt_build_options options = {
        .size = sizeof options, .algorithm = algorithm, .k = rt_tree_k(assessment->tree)};
    struct rt_tree *baseline = NULL;
    require_ok(rt_build(demand, &options, &baseline, NULL));
    rt_weight cost = rt_tree_cost(baseline, demand);
    rt_tree_free(baseline);
    return cost;
}

static void rank_trees(struct assessment *assessment)
{
    const struct report *report = assessment->report;
    struct standing *next = assessment->standings;
    if (report->current && assessment->change.new_racks == 0)
        *next++ = (struct standing){"current", report->adopted ? "previous tree" : "current tree",
                                    assessment->current_cost};
    *next++ = (struct standing){
        "tree", report->current && !report->adopted ? "recommended tree" : "this tree",
        report->wiring->cost};
    *next++ =
        (struct standing){"centroid", "centroid tree", cost_of_baseline(assessment, RT_CENTROID)};
    *next++ = (struct standing){"full", "full tree", cost_of_baseline(assessment, RT_FULL)};
    *next++ = (struct standing){"lower_bound", "lower bound", report->wiring->lower_bound};
    assessment->standing_count = (size_t)(next - assessment->standings);
}

static char *describe_subject(const struct assessment *assessment)
{
    const struct wiring *wiring = assessment->report->wiring;
    uint32_t racks = wiring->racks.count;
    const char *basis = assessment->report->basis;
    size_t pairs;
    rt_demand_pairs(assessment->report->demand, &pairs);
    return format_text("%s%s tree, k = %u, for %s rack%s and %s pair%s, weighted by %s%s%s",
                       wiring->routing_based ? "routing-based " : "", wiring->algorithm,
                       rt_tree_k(assessment->tree), number_grouped(racks).text, plural(racks),
                       number_grouped(pairs).text, plural(pairs), assessment->unit,
                       basis ? "; " : "", basis ? basis : "");
}

static char *describe_proof(const struct report *report)
{
    if (report->build.optimality == RT_BEST_FOR_IDENTIFIERS)
        return format_text(
            "Exact for these identifiers: no %stree whose subtrees each hold one run "
            "of them has fewer hops.",
            report->wiring->routing_based ? "routing-based " : "");
    if (!report->build.weights_rounded)
        return copy_text("Not proved optimal.");
    if (report->build.rounding_slack == 0)
        return copy_text("Not proved optimal; the search scaled and rounded the weights, but the "
                         "cost shown is this tree's true cost.");
    return format_text("The search scaled and rounded the weights to fit 64 bits, so the best tree "
                       "for these identifiers may cost up to %s less; the cost shown is this "
                       "tree's true cost.",
                       number_grouped(report->build.rounding_slack).text);
}

static char *describe_optimality(const struct assessment *assessment)
{
    const struct report *report = assessment->report;
    const struct wiring *wiring = report->wiring;
    if (rt_demand_total(report->demand) == 0)
        return copy_text("There is no traffic between racks, so every tree is as good.");
    if (assessment->proved == RT_BEST_OF_ALL)
        return format_text("Optimal: no tree with %u ports a rack has fewer hops, under any "
                           "numbering.",
                           rt_tree_k(wiring_tree(wiring)) + 1);
    char *proof = describe_proof(report);
    /* Rounded up, so that the claim stays true. */
    double gap = ceil(1000 * share_of(wiring->cost - wiring->lower_bound, wiring->lower_bound));
    char *text = format_text("%s It is within %.1f%% of the best tree under any numbering.", proof,
                             gap / 10);
    free(proof);
    return text;
}

static char *describe_change(const struct assessment *assessment)
{
    size_t added = assessment->change.added.count, removed = assessment->change.removed.count;
    if (added + removed == 0)
        return copy_text("Keep the current wiring: no link changes.");
    bool adopted = assessment->report->adopted;
    rt_weight size = assessment->saving < 0 ? -assessment->saving : assessment->saving;
    return format_text("%s %s link%s and removing %s%s %s %s hops (%.1f%%)%s.",
                       adopted ? "The last change, adding" : "Adding", number_grouped(added).text,
                       plural(added), number_grouped(removed).text, adopted ? "," : "",
                       assessment->saving < 0 ? "costs another" : "saves",
                       number_grouped(size).text, 100 * share_of(size, assessment->current_cost),
                       assessment->change.new_racks ? " among the racks that are wired now" : "");
}

struct assessment assess(const struct report *report)
{
    const struct traffic_split *split = &report->split;
    struct assessment assessment = {
        .report = report,
        .tree = wiring_tree(report->wiring),
        .names = report->wiring->racks.text,
        .unit = weight_names[report->wiring->weight],
        .portions = {{"between", "between racks", split->between},
                     {"within", "within racks", split->within},
                     {"other", RACK_OTHER, split->other},
                     {"lost", RACK_LOST, split->lost}},
        .traffic = split->between + split->within + split->other + split->lost,
    };
    bool at_bound = report->wiring->cost <= report->wiring->lower_bound;
    assessment.proved = at_bound ? RT_BEST_OF_ALL : report->build.optimality;
    weigh_links(&assessment);
    if (report->current) {
        compare_with_current(&assessment);
        assessment.gain = describe_change(&assessment);
    }
    rank_trees(&assessment);
    assessment.subject = describe_subject(&assessment);
    assessment.optimality = describe_optimality(&assessment);
    return assessment;
}

void assessment_clear(struct assessment *assessment)
{
    free(assessment->links);
    free(assessment->above);
    change_clear(&assessment->change);
    free(assessment->subject);
    free(assessment->optimality);
    free(assessment->gain);
}

void report_write(FILE *out, const struct report *report, const struct report_options *options)
{
    struct assessment assessment = assess(report);
    report_writer_for(options)(out, &assessment);
    assessment_clear(&assessment);
}
