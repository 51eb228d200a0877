// SPDX-License-Identifier: MIT
/* `optimize`: builds a tree for some traffic, and reports on it. */
#pragma once

#include "userspace/apps/build/tree_options.h"
#include "userspace/formats/report/formats.h"
#include "userspace/sources/prometheus/prometheus.h"

struct optimize_settings {
    struct tree_options tree;
    struct input_options input;
    struct report_options report;
    struct prometheus_options prometheus;
};

int optimize_run(struct optimize_settings *settings, char **inputs, size_t count);
