// SPDX-License-Identifier: MIT
/* Walks through Prometheus's history and on into the present, one of the collectors' windows at a
 * time. Times are the server's, in milliseconds, so this host's clock plays no part. */
#pragma once

#include "userspace/sources/prometheus/sums.h"

struct fleet_reader {
    struct client client;
    struct summing summing;
    int64_t since;   /* how far back to begin if there is no cursor; 0 for the latest window */
    int64_t cursor;  /* no window that starts before it is wanted; 0 until the first is chosen */
    int64_t length;  /* of the collectors' windows; 0 until it is known */
    int64_t now;     /* as last read */
    bool begun;      /* a window has been given out, by this reader or before a restart */
    unsigned silent; /* windows in a row that no host reported */
    char *shortfall; /* why the last window is incomplete, or NULL */
};

/* `after` and `since` are nanoseconds. Close the reader afterwards, even on a failure. */
int fleet_reader_open(struct fleet_reader *reader, const struct prometheus_options *options,
                      enum weight_kind weight, int64_t after, int64_t since, bool once);
void fleet_reader_close(struct fleet_reader *reader);

/* Waits for the next window, which the caller frees. 1 with a window, 0 at the end, or -1. */
int fleet_reader_next(struct fleet_reader *reader, struct window **window);

/* Adds a later window to `sum`, which keeps the fewest hosts and the most missing of any. Frees
 * `window`. */
void fleet_window_append(struct window *sum, struct window *window);
