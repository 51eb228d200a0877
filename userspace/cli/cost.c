// SPDX-License-Identifier: MIT
#include "userspace/apps/cost/cost.h"
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"

static const struct option_spec cost_specs[] = {
    {"k", "K", "for a list of links, each rack has at least k+1 ports; else no more than it needs",
     option_unsigned, offsetof(struct cost_settings, k), 'k', .least = RT_MIN_K, .most = RT_MAX_K},
    {"ignore-unknown", NULL, "count the traffic of racks that the wiring lacks as (other)",
     option_flag, .offset = offsetof(struct cost_settings, ignore_unknown)},
    {0},
};

static int run(void *context, char **arguments, size_t count)
{
    struct cost_settings *settings = context;
    if (count < 2)
        return usage_error("cost needs a TOPOLOGY and an INPUT: see racktree cost --help");
    return counting_options_check(&settings->input.counting) ? EXIT_USAGE
                                                             : cost_run(settings, arguments, count);
}

const struct command cost_command = {
    .name = "cost",
    .arguments = "TOPOLOGY INPUT...",
    .summary = "say how many hops some traffic takes on a given wiring",
    .description =
        "Says how many hops the INPUTs' traffic takes on a wiring, how busy its links are\n"
        "and what a cut link would do. TOPOLOGY is topology JSON, or a list of links: a\n"
        "tree, a ring, a leaf-spine fabric or any other.\n"
        "--weight defaults to the topology's.\n",
    .examples = "  racktree cost topology.json today/\n"
                "  racktree cost wiring.csv traffic.pcap --racks racks.csv --format json\n",
    .options =
        (const struct option_group[]){
            {weight_option_specs, offsetof(struct cost_settings, input)},
            {cost_specs, 0},
            {report_option_specs, offsetof(struct cost_settings, report)},
            INPUT_OPTION_GROUPS(offsetof(struct cost_settings, input)),
            {0},
        },
    .common = "racks k weight ignore-unknown output",
    .settings_size = sizeof(struct cost_settings),
    .run = run,
};
