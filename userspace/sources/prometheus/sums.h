// SPDX-License-Identifier: MIT
/* Has Prometheus sum the collectors' windows by rack pair, and proves each sum. */
#pragma once

#include "userspace/sources/prometheus/roster.h"

struct summing {
    struct client *client;
    enum weight_kind first, last; /* the weights wanted */
    size_t batch;                 /* collectors a query; shrinks to what the server allows */
};

/* Keeps a query under 9 kB, whatever the size of the fleet. VictoriaMetrics takes 16. */
enum { LARGEST_BATCH = 500 };

/* Adds to `window` every STANDING_UNVERIFIED report that proves right, and raises its standing. */
int sums_gather(struct summing *summing, struct roster *roster, struct window *window);
