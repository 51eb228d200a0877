// SPDX-License-Identifier: MIT
/* `capture`: passes live windows on to a folder, standard output and /metrics. */
#pragma once

#include "userspace/services/metrics/collector_metrics.h"
#include "userspace/sources/live/collector.h"

struct capture_settings {
    struct capture_options capture;
    struct counting_options counting;
    struct listen_options listen;
    struct collector_metrics_options metrics;
    const char *output;
    int64_t retention; /* 0 to keep every file */
};

int capture_run(struct capture_settings *settings);
