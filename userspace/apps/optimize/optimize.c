// SPDX-License-Identifier: MIT
#include "userspace/apps/optimize/optimize.h"

#include "userspace/apps/optimize/plan.h"
#include "userspace/base/outfile.h"

/* What the command line leaves open is as the current tree has it. */
static int read_current(struct optimize_settings *settings, struct topology *current)
{
    struct rt_build_options *build = &settings->tree.build;
    if (topology_read(settings->tree.current_path, build->k, current) != 0)
        return -1;
    build->current = current->tree;
    if (!settings->tree.k_given)
        build->k = rt_tree_k(current->tree);
    if (!settings->input.weight_given)
        settings->input.weight = current->weight;
    return 0;
}

/* `topology` comes with the racks that keep their identifiers. */
static int optimize(struct optimize_settings *settings, const struct window *traffic,
                    struct topology *topology, FILE *out)
{
    struct report report = {.topology = topology, .current = settings->tree.build.current};
    struct rt_demand *demand =
        demand_of_window(traffic, settings->input.weight, &topology->racks, &report.split);
    struct plan plan;
    int result = plan_tree(demand, &settings->tree, &plan);
    if (result == 0) {
        topology->tree = plan.tree;
        topology->weight = settings->input.weight;
        topology->routing_based = settings->tree.build.routing_based;
        snprintf(topology->algorithm, sizeof topology->algorithm, "%s",
                 rt_algorithm_name(settings->tree.build.algorithm));
        topology_price(topology, demand);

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
    struct topology current = {0}, topology = {0};
    if (settings->tree.current_path && read_current(settings, &current) != 0)
        return -1;
    names_add_all(&topology.racks, &current.racks);
    struct window *traffic = settings->prometheus.url
                                 ? prometheus_read_total(&settings->prometheus, &settings->input)
                                 : input_read_total(inputs, count, &settings->input);
    int result = traffic ? optimize(settings, traffic, &topology, out) : -1;
    window_free(traffic);
    topology_clear(&topology);
    topology_clear(&current);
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
