// SPDX-License-Identifier: MIT
/* A fleet's windows, summed by the Prometheus that scrapes its collectors.
 *
 * In each window `hosts` is the number of collectors whose whole window is in it, and
 * `hosts_missing` the number of others that Prometheus scrapes. It is exact unless `incomplete`. */
#pragma once

#include "userspace/formats/flows/input_options.h"

struct prometheus_options {
    const char *url; /* NULL without --prometheus */
    const char *match;
    const char *token_path, *user, *password_path, *ca_path;
    const char *save_path;
    int64_t since; /* 0 if not given */
    int64_t delay, timeout;
};

/* The windows that start at or after `after`; if that is 0, those of the last --since, or else from
 * the latest on. They have the collectors' length unless `input` was given one, and only its weight
 * is filled in. Waits for more and outlasts outages, unless `once`. NULL on a failure. */
struct window_source *prometheus_source_open(const struct prometheus_options *options,
                                             const struct input_options *input, int64_t after,
                                             bool once);

/* The sum of the windows of the last --since (or hour), with every rack that the racks file lists.
 * Says how many were incomplete. NULL on a failure. */
struct window *prometheus_read_total(const struct prometheus_options *options,
                                     const struct input_options *input);
