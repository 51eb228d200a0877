// SPDX-License-Identifier: MIT
/* `route`: follows a packet. The arguments are a topology, a source and a destination. */
#pragma once

#include "userspace/model/rack_map.h"

enum route_format { ROUTE_TEXT, ROUTE_JSON };

struct route_settings {
    enum route_format format;
    struct rack_options racks;
};

int route_run(const struct route_settings *settings, char **arguments);
