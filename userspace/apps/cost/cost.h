// SPDX-License-Identifier: MIT
/* `cost`: prices the topology of the first argument on the traffic of the others. */
#pragma once

#include "userspace/formats/flows/input_options.h"
#include "userspace/formats/report/formats.h"

struct cost_settings {
    struct input_options input;
    struct report_options report;
    unsigned k;
    bool ignore_unknown;
};

int cost_run(struct cost_settings *settings, char **arguments, size_t count);
