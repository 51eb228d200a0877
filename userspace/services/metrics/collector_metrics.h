// SPDX-License-Identifier: MIT
/* A collector's /metrics: running counters for dashboards, and the last closed window as gauges,
 * from which a fleet's exact matrix is summed. */
#pragma once

#include "userspace/model/window.h"
#include "userspace/services/metrics/server.h"
#include "userspace/sources/live/capture_totals.h"

struct collector_metrics_options {
    unsigned max_pairs;
};

struct collector_metrics;

/* Publishes a first page. `window_length` is above 0. NULL if `server` is, and the other calls then
 * do nothing. */
struct collector_metrics *collector_metrics_new(struct server *server, int64_t window_length,
                                                const struct collector_metrics_options *options);
void collector_metrics_free(struct collector_metrics *metrics);

/* Publishes a closed window; call it for empty ones too. One that was not counted from its start to
 * its end must be `incomplete`. */
void collector_metrics_add(struct collector_metrics *metrics, const struct window *window,
                           const struct capture_totals *totals);
