// SPDX-License-Identifier: MIT
#include "userspace/formats/report/assessment.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"

#include <math.h>
#include <stdlib.h>

double share_of(rt_weight part, rt_weight whole)
{
    return whole > 0 ? (double)(part / whole) : 0;
}

double mean_hops(const struct assessment *assessment, rt_weight cost)
{
    return share_of(cost, rt_demand_total(assessment->report->demand));
}

double load_share(const struct assessment *assessment, uint32_t rack)
{
    uint32_t busiest = assessment->busiest;
    return busiest == RT_NONE ? 0 : share_of(assessment->loads[rack], assessment->loads[busiest]);
}

bool link_is_new(const struct assessment *assessment, uint32_t rack)
{
    const struct rt_tree *current = assessment->report->current;
    return current && !rt_tree_linked(current, rack, rt_tree_parent(assessment->tree, rack));
}

static void split_traffic(struct assessment *assessment)
{
    const struct traffic_split *split = &assessment->report->split;
    struct portion *portions = assessment->portions;
    portions[0] = (struct portion){"between", "between racks", split->between};
    portions[1] = (struct portion){"within", "within racks", split->within};
    portions[2] = (struct portion){"other", RACK_OTHER, split->other};
    portions[3] = (struct portion){"lost", RACK_LOST, split->lost};
    for (size_t i = 0; i < PORTIONS; i++)
        assessment->traffic += portions[i].weight;
}

static void weigh_links(struct assessment *assessment)
{
    uint32_t racks = rt_tree_racks(assessment->tree);
    rt_weight *loads = assessment->loads = allocate(racks, sizeof *loads);
    rt_tree_loads(assessment->tree, assessment->report->demand, loads);
    assessment->busiest = RT_NONE;
    for (uint32_t rack = 0; rack < racks; rack++)
        if (loads[rack] > (assessment->busiest == RT_NONE ? 0 : loads[assessment->busiest]))
            assessment->busiest = rack;
}

static void compare_with_current(struct assessment *assessment)
{
    const struct rt_tree *tree = assessment->tree, *current = assessment->report->current;
    assessment->added = links_not_in(tree, current, &assessment->added_count);
    assessment->removed = links_not_in(current, tree, &assessment->removed_count);
    uint32_t known = rt_tree_racks(current);
    assessment->new_racks = rt_tree_racks(tree) - known;
    for (uint32_t rack = 0; rack < known; rack++)
        assessment->renumbered +=
            rt_tree_identifier(tree, rack) != rt_tree_identifier(current, rack);

    struct rt_demand *reached = demand_among_first(assessment->report->demand, known);
    assessment->current_cost = rt_tree_cost(current, reached);
    assessment->saving = assessment->current_cost - rt_tree_cost(tree, reached);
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
    if (report->current && assessment->new_racks == 0)
        *next++ = (struct standing){"current", report->adopted ? "previous tree" : "current tree",
                                    assessment->current_cost};
    *next++ = (struct standing){
        "tree", report->current && !report->adopted ? "recommended tree" : "this tree",
        report->topology->cost};
    *next++ =
        (struct standing){"centroid", "centroid tree", cost_of_baseline(assessment, RT_CENTROID)};
    *next++ = (struct standing){"full", "full tree", cost_of_baseline(assessment, RT_FULL)};
    *next++ = (struct standing){"lower_bound", "lower bound", report->topology->lower_bound};
    assessment->standing_count = (size_t)(next - assessment->standings);
}

static char *describe_subject(const struct assessment *assessment)
{
    const struct topology *topology = assessment->report->topology;
    uint32_t racks = topology->racks.count;
    const char *basis = assessment->report->basis;
    size_t pairs;
    rt_demand_pairs(assessment->report->demand, &pairs);
    return format_text("%s%s tree, k = %u, for %s rack%s and %s pair%s, weighted by %s%s%s",
                       topology->routing_based ? "routing-based " : "", topology->algorithm,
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
            report->topology->routing_based ? "routing-based " : "");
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

static char *describe_optimality(const struct report *report)
{
    const struct topology *topology = report->topology;
    if (rt_demand_total(report->demand) == 0)
        return copy_text("There is no traffic between racks, so every tree is as good.");
    if (report_optimality(report) == RT_BEST_OF_ALL)
        return format_text("Optimal: no tree with %u ports a rack has fewer hops, under any "
                           "numbering.",
                           rt_tree_k(topology->tree) + 1);
    char *proof = describe_proof(report);
    /* Rounded up, so that the claim stays true. */
    double gap =
        ceil(1000 * share_of(topology->cost - topology->lower_bound, topology->lower_bound));
    char *text = format_text("%s It is within %.1f%% of the best tree under any numbering.", proof,
                             gap / 10);
    free(proof);
    return text;
}

static char *describe_change(const struct assessment *assessment)
{
    size_t added = assessment->added_count, removed = assessment->removed_count;
    if (added + removed == 0)
        return copy_text("Keep the current wiring: no link changes.");
    bool adopted = assessment->report->adopted;
    rt_weight size = assessment->saving < 0 ? -assessment->saving : assessment->saving;
    return format_text("%s %s link%s and removing %s%s %s %s hops (%.1f%%)%s.",
                       adopted ? "The last change, adding" : "Adding", number_grouped(added).text,
                       plural(added), number_grouped(removed).text, adopted ? "," : "",
                       assessment->saving < 0 ? "costs another" : "saves",
                       number_grouped(size).text, 100 * share_of(size, assessment->current_cost),
                       assessment->new_racks ? " among the racks that are wired now" : "");
}

enum rt_optimality report_optimality(const struct report *report)
{
    return report->topology->cost <= report->topology->lower_bound ? RT_BEST_OF_ALL
                                                                   : report->build.optimality;
}

struct assessment assess(const struct report *report)
{
    struct assessment assessment = {.report = report,
                                    .tree = report->topology->tree,
                                    .names = report->topology->racks.text,
                                    .unit = weight_names[report->topology->weight]};
    split_traffic(&assessment);
    weigh_links(&assessment);
    if (report->current) {
        compare_with_current(&assessment);
        assessment.change = describe_change(&assessment);
    }
    rank_trees(&assessment);
    assessment.subject = describe_subject(&assessment);
    assessment.optimality = describe_optimality(report);
    return assessment;
}

void assessment_clear(struct assessment *assessment)
{
    free(assessment->loads);
    free(assessment->added);
    free(assessment->removed);
    free(assessment->subject);
    free(assessment->optimality);
    free(assessment->change);
}
