// SPDX-License-Identifier: MIT
/* PromQL queries, asked again until they are answered. Times here are Prometheus's milliseconds. */
#pragma once

#include "userspace/base/message.h"
#include "userspace/base/number.h"
#include "userspace/sources/prometheus/http.h"

#include <jansson.h>

#define MILLISECOND (SECOND / 1000)

struct client {
    const struct prometheus_options *options;
    struct http *http;
    char *match;   /* the user's label matchers, to go last between a selector's braces */
    bool patient;  /* outlasts any outage */
    bool answered; /* has had an answer, so the URL and the credentials were right once */
    bool partial;  /* set by an answer with warnings, which may lack series; the caller clears it */
    char *last_warning;
};

int client_open(struct client *client, const struct prometheus_options *options, bool patient);
void client_close(struct client *client);

/* The series that an expression gives at `time`, for json_decref. NULL on a failure, and without a
 * message on a stop request. */
json_t *query_series(struct client *client, int64_t time, const char *format, ...) PRINTF_LIKE(3);

/* As query_series, for a caller that can ask for less: if the server refuses the query for its
 * size, this sets `*too_large` and reports nothing. `too_large` may be NULL. */
json_t *query_series_within_limits(struct client *client, int64_t time, const char *expression,
                                   bool *too_large);

/* A range of at least this length, to go in a query's brackets. It is in whole seconds, because
 * Prometheus 3.0 to 3.4 reckon other ranges in floating point, and may make them too short. */
struct number_text range_of_at_least(int64_t milliseconds);

/* The server's clock, less --prometheus-delay. */
int query_now(struct client *client, int64_t *now);

/* "" if the series lacks the label, as in PromQL. */
const char *series_label(const json_t *series, const char *name);

struct series_sample {
    int64_t time;
    rt_weight value; /* -1 unless it is a number of at least 0 */
};

/* A series of an instant vector has one sample; one of a range vector has them in time order. */
size_t series_length(const json_t *series);
struct series_sample series_sample(const json_t *series, size_t index);

/* Rounded; -1 if it is negative or absurdly large. */
int64_t milliseconds_of(rt_weight seconds);
