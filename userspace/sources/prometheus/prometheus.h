// SPDX-License-Identifier: MIT
/* A fleet's windows, summed by the Prometheus that scrapes its collectors.
 *
 * In each window `hosts` is the number of collectors whose whole window is in it, and
 * `hosts_missing` the number of others that Prometheus scrapes. It is exact unless `incomplete`. */
#pragma once

#include "userspace/base/text_list.h"
#include "userspace/sources/interface/source.h"

struct prometheus_options {
    const char *url; /* NULL without --prometheus */
    const char *match;
    const char *token_path, *user, *password_path, *ca_path;
    struct text_list headers; /* each "Name: value", or @ and a file that holds one */
    const char *save_path;
    int64_t since; /* 0 if not given */
    int64_t delay, timeout;
};

/* The windows after the taker's bookmark; without one those of the last --since, or else from the
 * latest on (for a sum, of the last hour). They have the collectors' length unless the input
 * options were given one, and only their weight is filled in. When followed it outlasts outages. */
window_source prometheus_source;
