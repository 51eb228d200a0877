// SPDX-License-Identifier: MIT
#include "userspace/apps/route/route.h"
#include "userspace/cli/command.h"
#include "userspace/cli/shared_options.h"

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
    .summary = "show the way that packets take between two racks",
    .description =
        "Follows a packet from SRC to DST, which are racks or addresses. On a tree each\n"
        "rack decides by its own range and routing array; --verbose says how. With\n"
        "shortcuts it shows every shortest path, and the share of traffic that takes it.\n",
    .examples = "  racktree route topology.json r1 r12\n"
                "  racktree route wiring.csv 10.1.2.3 10.1.9.7 --racks racks.csv\n",
    .options =
        (const struct option_group[]){
            {route_specs, 0}, {rack_option_specs, offsetof(struct route_settings, racks)}, {0}},
    .settings_size = sizeof(struct route_settings),
    .run = run,
};
