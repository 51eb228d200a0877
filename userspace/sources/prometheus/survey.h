// SPDX-License-Identifier: MIT
/* When Prometheus has collectors' samples, and how long their windows are. In milliseconds. */
#pragma once

#include "userspace/sources/prometheus/query.h"

/* The window length of most collectors scraped in from..to, or 0 if there were none. */
int survey_length(struct client *client, int64_t from, int64_t to, int64_t *length);

/* Moves `*from` up to within a window of the first scrape of a collector, and gives the length at
 * that time, or 0 if there is no scrape before `now`. */
int survey_first_scrape(struct client *client, int64_t *from, int64_t now, int64_t *length);
