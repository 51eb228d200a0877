// SPDX-License-Identifier: MIT
/* An HTTP server, on a thread of its own, that is handed finished pages. No call here waits for a
 * client. All but server_start do nothing on a NULL server. */
#pragma once

#include "userspace/services/metrics/listen_options.h"

#include <stddef.h>

#define CONTENT_HTML "text/html; charset=utf-8"
#define CONTENT_JSON "application/json"

struct server;

/* Says `listening on http://ADDR:PORT` and serves /healthz. Its thread takes no signals, but keeps
 * the capabilities that the caller has, so start it after dropping them. NULL on a failure. */
struct server *server_start(const struct listen_options *options);
void server_stop(struct server *server);

uint16_t server_port(const struct server *server);

/* Serves `body` at `path` from now on, and frees it once no client reads it. From any thread. */
void server_publish(struct server *server, const char *path, const char *content_type, char *body,
                    size_t length);

/* /healthz fails if this is not called again within `nanoseconds`. Before the first call it
 * succeeds. */
void server_heartbeat(struct server *server, int64_t nanoseconds);
