// SPDX-License-Identifier: MIT
#include "userspace/apps/plan/plan.h"
#include "userspace/base/outfile.h"
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"

#include <string.h>

struct plan_call {
    struct plan_settings plan;
    bool format_given;
};

#define AT(field) .offset = offsetof(struct plan_call, plan.field)

static const struct option_spec plan_specs[] = {
    {"k", "K", "every rack has k+1 ports; else as many as the two files give it", option_unsigned,
     AT(k), 'k', .least = RT_MIN_K, .most = RT_MAX_K},
    {"ports", "FILE", "rows of a rack and how many ports it has", option_text, AT(ports_path)},
    {"output", "FILE", "write to this file, not to stdout", option_text, AT(path), .letter = 'o'},
    {"format", "FORMAT", "text or json; else json if -o ends in .json, else text", option_choice,
     AT(format), .given_offset = offsetof(struct plan_call, format_given),
     .choices = (const char *const[]){[PLAN_TEXT] = "text", [PLAN_JSON] = "json", NULL}},
    {"save", "FILE", "write TO as a topology, with the ports that its links end up on", option_text,
     AT(save_path)},
    {0},
};

static int run(void *context, char **arguments, size_t count)
{
    struct plan_call *call = context;
    if (count < 2)
        return usage_error("plan needs FROM and TO: see racktree plan --help");
    const char *steps = call->plan.path ? call->plan.path : "-", *saved = call->plan.save_path;
    if (saved && (strcmp(steps, saved) == 0 || is_same_file(steps, saved)))
        return usage_error("the steps and --save would go to the same place: name another file");
    const char *extension = call->plan.path ? strrchr(call->plan.path, '.') : NULL;
    if (!call->format_given && extension && strcasecmp(extension, ".json") == 0)
        call->plan.format = PLAN_JSON;
    return counting_options_check(&call->plan.input.counting)
               ? EXIT_USAGE
               : plan_run(&call->plan, arguments, count);
}

const struct command plan_command = {
    .name = "plan",
    .arguments = "FROM TO [INPUT...]",
    .summary = "list the safe steps from one wiring to another, with their ports",
    .description =
        "Orders the links to add and remove so that the racks stay connected and no port\n"
        "holds two links. FROM and TO are topologies or lists of links. With the traffic\n"
        "of the INPUTs it takes the largest savings first, and shows the hops and the\n"
        "busiest link along the way.\n",
    .examples = "  racktree plan present.csv topology.json -k 4\n"
                "  racktree plan old.json new.json today/ --save new.json -o steps.json\n",
    .options =
        (const struct option_group[]){
            {plan_specs, 0},
            {weight_option_specs, offsetof(struct plan_call, plan.input)},
            INPUT_OPTION_GROUPS(offsetof(struct plan_call, plan.input)),
            {0},
        },
    .common = "k ports save format output",
    .settings_size = sizeof(struct plan_call),
    .run = run,
};
