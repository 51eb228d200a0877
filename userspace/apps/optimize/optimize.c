// SPDX-License-Identifier: MIT
#include "userspace/apps/optimize/optimize.h"

#include "userspace/apps/assess/assess.h"
#include "userspace/apps/optimize/plan.h"
#include "userspace/base/outfile.h"
#include "userspace/sources/any/any_source.h"

/* What the command line leaves open is as the current tree has it. */
static int read_current(struct optimize_settings *settings, struct wiring *current)
{
    struct rt_build_options *build = &settings->tree.build;
    if (topology_read(settings->tree.current_path, build->k, current) != 0)
        return -1;
    build->current = wiring_tree(current);
    if (!settings->tree.k_given)
        build->k = rt_tree_k(wiring_tree(current));
    if (!settings->input.weight_given)
        settings->input.weight = current->weight;
    return 0;
}

/* `wiring` comes with the racks that keep their identifiers. */
static int optimize(struct optimize_settings *settings, const struct window *traffic,
                    const struct wiring *current, struct wiring *wiring, FILE *out)
{
    struct report report = {.wiring = wiring, .current = current->graph ? current : NULL};
    struct rt_demand *demand =
        demand_of_window(traffic, settings->input.weight, &wiring->racks, &report.split);
    struct plan plan;
    int result = plan_tree(demand, &settings->tree, &plan);
    if (result == 0) {
        wiring->graph = graph_of_tree(plan.tree);
        rt_tree_free(plan.tree);
        wiring->weight = settings->input.weight;
        wiring->routing_based = settings->tree.build.routing_based;
        snprintf(wiring->algorithm, sizeof wiring->algorithm, "%s",
                 rt_algorithm_name(settings->tree.build.algorithm));
        wiring_price(wiring, demand);

        report.demand = demand;
        report.build = plan.build;
        report.tradeoffs = plan.tradeoffs;
        report.tradeoff_count = plan.tradeoff_count;
        report_write(out, &report, &settings->report);
    }
    rt_demand_free(demand);
    return result;
}

static int read_and_optimize(struct optimize_settings *settings, char **inputs, size_t count,
                             FILE *out)
{
    settings->input.output_path = settings->report.path;
    struct wiring current = {0}, wiring = {0};
    if (settings->tree.current_path && read_current(settings, &current) != 0)
        return -1;
    names_add_all(&wiring.racks, &current.racks);
    struct source_request request = {&settings->input, inputs, count,
                                     .prometheus = &settings->prometheus};
    struct window *traffic = source_sum(&request);
    int result = traffic ? optimize(settings, traffic, &current, &wiring, out) : -1;
    window_free(traffic);
    wiring_clear(&wiring);
    wiring_clear(&current);
    return result;
}

int optimize_run(struct optimize_settings *settings, char **inputs, size_t count)
{
    /* Opened first, so that a wrong path does not waste a long search. */
    struct outfile output;
    if (outfile_open(&output, settings->report.path) != 0)
        return -1;
    bool done = read_and_optimize(settings, inputs, count, output.stream) == 0 &&
                outfile_commit(&output) == 0;
    outfile_discard(&output);
    return done ? 0 : -1;
}
