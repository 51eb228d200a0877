// SPDX-License-Identifier: MIT
/* The controller's /metrics. */
#pragma once

#include "userspace/model/window.h"
#include "userspace/services/metrics/server.h"

/* What `watch` made of one window. */
struct watch_outcome {
    const struct window *window;
    uint32_t racks;         /* in the tree */
    double mean_hops;       /* of the window, on the tree in force when it began; or 0 */
    double credit, price;   /* a change is made once the credit reaches the price */
    bool changed;           /* a new tree came into force */
    uint32_t links_changed; /* added plus removed, if so */
    bool held;              /* no decision was taken: too few hosts reported */
    bool hook_failed;       /* --on-change failed or timed out */
};

/* Since the process started. */
struct watch_metrics {
    struct server *server;
    uint64_t windows, incomplete_windows, held_windows, changes, links_changed, hook_failures;
};

/* Publishes a first page. With a NULL server these do nothing. */
void watch_metrics_start(struct watch_metrics *metrics, struct server *server);
void watch_metrics_add(struct watch_metrics *metrics, const struct watch_outcome *outcome);
