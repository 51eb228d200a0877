// SPDX-License-Identifier: MIT
#include "userspace/apps/optimize/optimize.h"
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"

static int check_call(const struct optimize_settings *settings, size_t inputs)
{
    if (counting_options_check(&settings->input.counting) ||
        prometheus_options_check(&settings->prometheus) || tree_options_check(&settings->tree))
        return EXIT_USAGE;
    if (inputs == 0 && !settings->prometheus.url)
        return usage_error("optimize needs an INPUT: a demand file, table, capture, folder or -");
    if (inputs > 0 && settings->prometheus.url)
        return usage_error("optimize reads files or --prometheus, not both");
    if (settings->tree.build.limit_changes && !settings->tree.current_path)
        return usage_error("--max-changes needs --current, the wiring that would change");
    return 0;
}

static int run(void *context, char **inputs, size_t count)
{
    return check_call(context, count) ? EXIT_USAGE : optimize_run(context, inputs, count);
}

const struct command optimize_command = {
    .name = "optimize",
    .arguments = "INPUT...",
    .summary = "recommend the wiring with the fewest hops for some traffic",
    .description =
        "Recommends how to wire the racks, and says how good that is. By default it is\n"
        "the best search tree; --shortcuts also uses the ports that a tree leaves idle.\n"
        "With --current it lists the steps from the present wiring, whose -k and --weight\n"
        "become the defaults.\n"
        "\n"
        "An INPUT is a capture, a flow table, a demand file, a folder or archive of them,\n"
        "or - for standard input. It may be compressed.\n",
    .examples = "  racktree optimize traffic.pcap --racks racks.csv -k 3\n"
                "  racktree optimize demand.csv --weight bytes -o topology.json\n"
                "  racktree optimize demand.csv --algo renumber --time-limit 10s -o report.html\n"
                "  racktree optimize demand.csv --shortcuts --algo renumber --ports ports.csv\n"
                "  racktree optimize today/ --current topology.json --max-changes 8\n",
    .options =
        (const struct option_group[]){
            {tree_option_specs, offsetof(struct optimize_settings, tree)},
            {wiring_option_specs, offsetof(struct optimize_settings, tree)},
            {weight_option_specs, offsetof(struct optimize_settings, input)},
            {report_option_specs, offsetof(struct optimize_settings, report)},
            INPUT_OPTION_GROUPS(offsetof(struct optimize_settings, input)),
            {prometheus_option_specs, offsetof(struct optimize_settings, prometheus)},
            {0},
        },
    .common = "racks k shortcuts algo current weight output",
    .settings_size = sizeof(struct optimize_settings),
    .run = run,
};
