// SPDX-License-Identifier: MIT
/* `plan`: the steps from the first argument's wiring to the second's. Any others are traffic. */
#pragma once

#include "userspace/formats/flows/input_options.h"

enum plan_format { PLAN_TEXT, PLAN_JSON };

struct plan_settings {
    struct input_options input;
    unsigned k; /* 0 if not given */
    const char *ports_path, *path, *save_path;
    enum plan_format format;
};

int plan_run(struct plan_settings *settings, char **arguments, size_t count);
