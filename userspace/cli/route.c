// SPDX-License-Identifier: MIT
#include "userspace/apps/route/route.h"
#include "userspace/cli/command.h"

static const struct option_spec route_specs[] = {
    {"format", "FORMAT", "text or json", option_choice, offsetof(struct route_settings, format),
     .fallback = "text", .choices = (const char *const[]){"text", "json", NULL}},
    {0},
};

static int run(void *context, char **arguments, size_t count)
{
    if (count != 3)
        return usage_error("route needs TOPOLOGY SRC DST: see racktree route --help");
    return route_run(context, arguments);
}

const struct command route_command = {
    .name = "route",
    .arguments = "TOPOLOGY SRC DST",
    .summary = "show the hops that local forwarding takes between two racks",
    .description = "Follows a packet between the racks named SRC and DST. Each rack decides\n"
                   "by its own range and routing array alone; --verbose says how.\n",
    .examples = "  racktree route topology.json r1 r12\n",
    .options = (const struct option_group[]){{route_specs, 0}, {0}},
    .settings_size = sizeof(struct route_settings),
    .run = run,
};
