// SPDX-License-Identifier: MIT
/* One request at a time to Prometheus's query endpoint. */
#pragma once

#include "userspace/sources/prometheus/prometheus.h"

enum http_outcome {
    HTTP_ANSWERED,
    HTTP_OVERSIZED,   /* the body passed MAX_REPLY_BYTES */
    HTTP_UNREACHABLE, /* may mend by itself */
    HTTP_UNUSABLE,    /* needs a person: a certificate, a secret's file */
};

enum { MAX_REPLY_BYTES = 128 << 20 };

/* Valid until the next request. */
struct http_reply {
    long status;
    char *body; /* ends with a NUL */
    size_t length;
    const char *redirect; /* or NULL */
    char error[512];      /* unless HTTP_ANSWERED */
};

/* Whether `text` is "Name: value" on one line. */
bool http_header_valid(const char *text);

struct http;

/* NULL on a failure. `options` must outlive it. */
struct http *http_open(const struct prometheus_options *options);
void http_close(struct http *http);

/* Posts `query`, to be evaluated at `time` unless that is NULL. A stop request cuts it short. */
enum http_outcome http_post_query(struct http *http, const char *query, const char *time,
                                  struct http_reply *reply);
