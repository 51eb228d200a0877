// SPDX-License-Identifier: MIT
/* `export`: writes a topology for another tool. */
#pragma once

#include "userspace/formats/export/export.h"

struct export_settings {
    const struct export_format *format;
    struct rack_options racks;
    const char *port_name, *path;
};

int export_run(const struct export_settings *settings, const char *topology_path);
