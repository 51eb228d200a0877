// SPDX-License-Identifier: MIT
/* The calls of racktree/shortcuts.h: checks each, and chooses the tree to search around. */
#include "optimizer/renumber/fit.h"
#include "optimizer/shortcuts/fill.h"
#include "optimizer/shortcuts/mend.h"
#include "optimizer/shortcuts/search.h"
#include "optimizer/sized.h"
#include "optimizer/wiring/wiring.h"

#include <math.h>
#include <stdlib.h>

/* The share of the progress that building the tree stands for. */
static const double TREE_SHARE = 0.1;

const char *rt_objective_name(enum rt_objective objective)
{
    return objective == RT_HOPS ? "hops" : objective == RT_LOAD ? "load" : NULL;
}

static bool is_free(const struct rt_brief *brief)
{
    return rt_algorithm_can(brief->build.algorithm, RT_CHOOSE_IDENTIFIERS);
}

/* The tree inside the current wiring, if the algorithm can start from it. */
static const struct rt_tree *current_tree(const struct rt_brief *brief)
{
    const struct rt_tree *tree = brief->options.current ? brief->options.current->tree : NULL;
    if (!tree || rt_tree_k(tree) > RT_MAX_K)
        return NULL;
    for (uint32_t rack = 0; !is_free(brief) && rack < rt_tree_racks(tree); rack++)
        if (rt_tree_identifier(tree, rack) != rack + 1)
            return NULL;
    return tree;
}

static rt_status build_tree(const struct rt_demand *demand, struct rt_brief *brief,
                            const struct rt_build_options *options, bool reporting,
                            struct rt_tree **tree)
{
    struct rt_build_report found = {.size = sizeof found};
    rt_status status = rt_build(demand, options, tree, reporting ? &found : NULL);
    brief->report.optimality = found.optimality;
    brief->report.weights_rounded = found.weights_rounded;
    brief->report.rounding_slack = found.rounding_slack;
    if (found.memory_needed > brief->report.memory_needed)
        brief->report.memory_needed = found.memory_needed;
    return status;
}

static rt_status build_bare(const struct rt_demand *demand, struct rt_brief *brief, bool reporting,
                            struct rt_wiring **wiring)
{
    const struct rt_wiring *current = brief->options.current;
    struct rt_build_options options = brief->build;
    if (current)
        options.current = current_tree(brief);
    if (current && options.limit_changes) {
        /* The shortcuts all go. */
        if (!options.current || options.max_changes < current->shortcut_count)
            return RT_TOO_FEW_CHANGES;
        options.max_changes -= (uint32_t)current->shortcut_count;
    }
    struct rt_tree *tree = NULL;
    rt_status status = build_tree(demand, brief, &options, reporting, &tree);
    if (status == RT_OK)
        status = rt_wiring_new(tree, NULL, 0, wiring);
    rt_tree_free(tree);
    return status;
}

/* The current tree, with the new racks and made to fit k. */
static rt_status fit_tree(const struct rt_brief *brief, struct rt_tree **tree)
{
    struct rt_build_options options = brief->build;
    options.algorithm = RT_DP;
    options.current = current_tree(brief);
    uint32_t *parents = calloc(brief->racks, sizeof *parents);
    rt_status status = parents && rt_fit_current(&options, brief->racks, parents)
                           ? rt_tree_new(brief->racks, options.k, parents, NULL, tree)
                           : RT_NO_MEMORY;
    free(parents);
    return status;
}

static bool report_tree_progress(void *pace, double done)
{
    return rt_pace_report(pace, TREE_SHARE * done);
}

/* The algorithm's own tree, with no limit on changes. */
static rt_status build_tree_inside(struct rt_hunt *hunt, bool reporting, struct rt_tree **tree)
{
    struct rt_build_options options = hunt->brief->build;
    options.current = current_tree(hunt->brief);
    options.limit_changes = false;
    options.time_limit = 0;
    options.progress = report_tree_progress;
    options.context = &hunt->pace;
    return build_tree(hunt->demand, hunt->brief, &options, reporting, tree);
}

static rt_status wire_around(struct rt_hunt *hunt, const struct rt_tree *tree, double until,
                             struct rt_wiring **wiring)
{
    rt_status status = rt_hunt_around(hunt, tree, until);
    return status == RT_OK ? rt_brief_wiring(hunt->brief, tree, &hunt->best, wiring) : status;
}

static bool is_misfit(rt_status status)
{
    return status == RT_TOO_FEW_CHANGES || status == RT_TOO_FEW_PORTS || status == RT_CANNOT_KEEP;
}

/* Under a limit, the changes may be better spent on shortcuts than on the algorithm's tree. */
static rt_status wire_around_either(struct rt_hunt *hunt, const struct rt_tree *built,
                                    const struct rt_tree *fitted, struct rt_wiring **wiring)
{
    struct rt_wiring *first = NULL, *second = NULL;
    rt_status status = wire_around(hunt, built, 0.5, &first);
    if (status != RT_OK && !is_misfit(status))
        return status;
    struct rt_merit merit = hunt->merit;
    hunt->pace.status = RT_OK;
    status = wire_around(hunt, fitted, 1, &second);
    double least_busiest = fmin(merit.busiest, hunt->merit.busiest);
    if (status == RT_OK && (!first || rt_merit_is_better(&hunt->merit, &merit, least_busiest))) {
        hunt->brief->report.optimality = RT_UNPROVEN;
        *wiring = second;
        second = first;
    } else if (first && (status == RT_OK || is_misfit(status))) {
        *wiring = first;
        status = RT_OK;
    } else {
        second = first;
    }
    rt_wiring_free(second);
    return status;
}

static rt_status build_with_shortcuts(const struct rt_demand *demand, struct rt_brief *brief,
                                      bool reporting, struct rt_wiring **wiring)
{
    struct rt_hunt hunt;
    struct rt_tree *built = NULL, *fitted = NULL;
    rt_status status = rt_hunt_begin(&hunt, demand, brief);
    if (status == RT_OK && !is_free(brief))
        status = build_tree_inside(&hunt, reporting, &built);
    if (status == RT_OK && built && brief->build.limit_changes && current_tree(brief))
        status = fit_tree(brief, &fitted);
    if (status == RT_OK && fitted && rt_tree_changes(fitted, built) > 0)
        status = wire_around_either(&hunt, built, fitted, wiring);
    else if (status == RT_OK)
        status = wire_around(&hunt, built, 1, wiring);
    rt_tree_free(built);
    rt_tree_free(fitted);
    rt_hunt_end(&hunt);
    return status;
}

static rt_status fit(const struct rt_demand *demand, struct rt_brief *brief, bool reporting,
                     struct rt_wiring **wiring)
{
    const struct rt_wiring *current = brief->options.current;
    if (!current)
        return RT_INVALID;
    struct rt_tree *tree = NULL;
    struct rt_panel blank = {0}, panel = {0};
    struct rt_random random = {rt_mix(brief->build.seed)};
    size_t bridges;
    rt_status status = rt_wiring_bridges(current, NULL, &bridges);
    if (status == RT_OK && !is_free(brief)) {
        struct rt_build_options options = brief->build;
        options.current = NULL;
        options.limit_changes = false;
        status = current_tree(brief) ? fit_tree(brief, &tree)
                                     : build_tree(demand, brief, &options, reporting, &tree);
    }
    if (status == RT_OK)
        status = rt_brief_lay_out(brief, tree, &blank);
    if (status == RT_OK)
        status =
            rt_panel_clone(&panel, &blank) ? rt_brief_fit_current(&blank, &panel) : RT_NO_MEMORY;
    if (status == RT_OK && bridges == 0 && !rt_remove_bridges(&panel, &random))
        status = RT_NO_MEMORY;
    if (status == RT_OK)
        status = rt_brief_wiring(brief, tree, &panel, wiring);
    rt_panel_release(&blank);
    rt_panel_release(&panel);
    rt_tree_free(tree);
    return status;
}

static bool read_options(struct rt_brief *brief, const struct rt_wiring_options *theirs)
{
    struct rt_wiring_options *options = &brief->options;
    const struct rt_build_options *build = &brief->build;
    if (!theirs || !rt_sized_read(options, sizeof *options, theirs) || !options->build ||
        !rt_sized_read(&brief->build, sizeof *build, options->build))
        return false;
    options->build = build;
    if (options->current ? rt_wiring_racks(options->current) > brief->racks
                         : build->current && rt_tree_racks(build->current) > brief->racks)
        return false;
    if (!options->shortcuts)
        return options->objective == RT_HOPS && !options->ports && options->keep_count == 0;
    return brief->racks <= RT_MAX_SHORTCUT_RACKS && rt_objective_name(options->objective) &&
           options->effort >= 0 && isfinite(options->effort) &&
           rt_algorithm_name(build->algorithm) && build->k >= RT_MIN_K && build->k <= RT_MAX_K &&
           (!build->routing_based || rt_algorithm_can(build->algorithm, RT_BE_ROUTING_BASED)) &&
           (!build->limit_changes || options->current || build->current) &&
           (build->time_limit == 0 || (build->time_limit > 0 && build->clock));
}

typedef rt_status wirer(const struct rt_demand *demand, struct rt_brief *brief, bool reporting,
                        struct rt_wiring **wiring);

static rt_status call(wirer *with_shortcuts, wirer *without, const struct rt_demand *demand,
                      const struct rt_wiring_options *options, struct rt_wiring **wiring,
                      struct rt_wiring_report *report)
{
    const struct rt_wiring_report blank = {sizeof blank, .rack = RT_NONE,
                                           .link = {RT_NONE, RT_NONE}};
    if (!demand || !wiring || (report && report->size < sizeof report->size))
        return RT_INVALID;
    struct rt_brief brief = {.racks = rt_demand_racks(demand), .report = blank};
    struct rt_wiring *current = NULL;
    rt_status status = read_options(&brief, options) ? RT_OK : RT_INVALID;
    if (status == RT_OK && brief.options.shortcuts && !brief.options.current &&
        brief.build.current) {
        status = rt_wiring_new(brief.build.current, NULL, 0, &current);
        brief.options.current = current;
    }
    wirer *wire = !brief.options.shortcuts ? without
                  : brief.racks > 0        ? with_shortcuts
                                           : build_bare;
    if (status == RT_OK)
        status = wire ? wire(demand, &brief, report, wiring) : RT_INVALID;
    if (status == RT_OK) {
        brief.report.rack = blank.rack;
        brief.report.link = blank.link;
    }
    if (report)
        rt_sized_write(report, &brief.report, sizeof brief.report);
    rt_wiring_free(current);
    return status;
}

rt_status rt_build_wiring(const struct rt_demand *demand, const struct rt_wiring_options *options,
                          struct rt_wiring **wiring, struct rt_wiring_report *report)
{
    return call(build_with_shortcuts, build_bare, demand, options, wiring, report);
}

rt_status rt_fit_wiring(const struct rt_demand *demand, const struct rt_wiring_options *options,
                        struct rt_wiring **wiring, struct rt_wiring_report *report)
{
    return call(fit, NULL, demand, options, wiring, report);
}

rt_status rt_wiring_random(uint32_t racks, unsigned k, const uint32_t *ports, uint64_t seed,
                           struct rt_wiring **wiring)
{
    if (!wiring || k < RT_MIN_K || k > INT32_MAX || racks == RT_NONE)
        return RT_INVALID;
    if (racks == 0)
        return rt_wiring_from_links(0, k, NULL, 0, wiring, NULL);
    struct rt_brief brief = {.racks = racks, .options.ports = ports, .build.k = k};
    struct rt_random random = {rt_mix(seed)};
    struct rt_panel blank, panel = {0};
    rt_status status = rt_brief_lay_out(&brief, NULL, &blank);
    if (status == RT_OK)
        status = rt_panel_clone(&panel, &blank) && rt_link_at_random(&panel, NULL, 0, &random)
                     ? rt_connect_or_start_over(&panel, &blank)
                     : RT_NO_MEMORY;
    if (status == RT_OK)
        status = rt_brief_wiring(&brief, NULL, &panel, wiring);
    rt_panel_release(&blank);
    rt_panel_release(&panel);
    return status;
}
