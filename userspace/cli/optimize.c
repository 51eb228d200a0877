// SPDX-License-Identifier: MIT
#include "userspace/apps/optimize/plan.h"
#include "userspace/base/outfile.h"
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"
#include "userspace/formats/report/formats.h"
#include "userspace/sources/prometheus/prometheus.h"

#include <stdlib.h>

struct settings {
    struct tree_options tree;
    struct input_options input;
    struct report_options report;
    struct prometheus_options prometheus;
};

static int check_call(struct settings *settings, size_t inputs)
{
    int status = counting_options_check(&settings->input.counting);
    if (status == 0)
        status = prometheus_options_check(&settings->prometheus);
    if (status == 0)
        status = tree_options_finish(&settings->tree);
    if (status != 0)
        return status;
    if (inputs == 0 && !settings->prometheus.url)
        return usage_error("optimize needs an INPUT: a demand file, table, capture, folder or -");
    if (inputs > 0 && settings->prometheus.url)
        return usage_error("optimize reads files or --prometheus, not both");
    if (settings->tree.build.limit_changes && !settings->tree.current_path)
        return usage_error("--max-changes needs --current, the wiring that would change");
    return 0;
}

/* What the command line leaves open is as the current tree has it. */
static int read_current(struct settings *settings, struct topology *current)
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
static int optimize(struct settings *settings, const struct window *traffic,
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

static int read_and_optimize(struct settings *settings, char **inputs, size_t count, FILE *out)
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

static int run(void *context, char **inputs, size_t count)
{
    struct settings *settings = context;
    int status = check_call(settings, count);
    if (status != 0)
        return status;
    /* Opened first, so that a wrong path does not waste a long search. */
    struct outfile output;
    if (outfile_open(&output, settings->report.path) != 0)
        return EXIT_FAILURE;
    bool done = read_and_optimize(settings, inputs, count, output.stream) == 0 &&
                outfile_commit(&output) == 0;
    outfile_discard(&output);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command optimize_command = {
    .name = "optimize",
    .arguments = "INPUT...",
    .summary = "build the tree with the fewest hops for some traffic",
    .description =
        "Builds a k-ary search tree over the INPUTs' racks, and says how good it is.\n"
        "An INPUT is a demand file, a table, a capture, a folder of them, or - for stdin;\n"
        "plain, gzip or zstd. With --current it also lists the links to add and remove,\n"
        "and -k and --weight default to that topology's.\n",
    .examples = "  racktree optimize traffic.pcap --racks racks.csv -k 3\n"
                "  racktree optimize demand.csv --weight bytes -o topology.json\n"
                "  racktree optimize demand.csv --algo renumber --time-limit 10s -o report.html\n"
                "  racktree optimize today/ --current topology.json --max-changes 8\n",
    .options =
        (const struct option_group[]){
            {tree_option_specs, offsetof(struct settings, tree)},
            {weight_option_specs, offsetof(struct settings, input)},
            {report_option_specs, offsetof(struct settings, report)},
            INPUT_OPTION_GROUPS(offsetof(struct settings, input)),
            {prometheus_option_specs, offsetof(struct settings, prometheus)},
            {0},
        },
    .settings_size = sizeof(struct settings),
    .run = run,
};
