// SPDX-License-Identifier: MIT
#include "userspace/services/metrics/server.h"

#include "userspace/base/clock.h"
#include "userspace/base/memory.h"

#include <errno.h>
#include <microhttpd.h>
#include <netinet/in.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A stuck client holds one connection, and one outdated page, until it times out. */
enum { MAX_CONNECTIONS = 256, MAX_CONNECTIONS_PER_CLIENT = 64, IDLE_SECONDS = 30 };

struct route {
    char *path;
    struct MHD_Response *page; /* counts its readers, and outlives its route until they finish */
};

struct server {
    struct MHD_Daemon *daemon;
    uint16_t port;
    _Atomic int64_t healthy_until;

    pthread_mutex_t lock; /* over the routes; never held during I/O */
    struct route *routes;
    size_t route_count, route_capacity;
};

union socket_address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
};

static struct MHD_Response *page_new(const char *content_type, char *body, size_t length)
{
    struct MHD_Response *page =
        MHD_create_response_from_buffer_with_free_callback(length, body, free);
    if (!page || !MHD_add_response_header(page, MHD_HTTP_HEADER_CONTENT_TYPE, content_type) ||
        !MHD_add_response_header(page, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store") ||
        !MHD_add_response_header(page, MHD_HTTP_HEADER_X_CONTENT_TYPE_OPTIONS, "nosniff"))
        out_of_memory();
    return page;
}

static enum MHD_Result reply_text(struct MHD_Connection *connection, unsigned status,
                                  const char *text)
{
    struct MHD_Response *page =
        page_new("text/plain; charset=utf-8", copy_text(text), strlen(text));
    if (status == MHD_HTTP_METHOD_NOT_ALLOWED)
        MHD_add_response_header(page, MHD_HTTP_HEADER_ALLOW, "GET, HEAD");
    enum MHD_Result result = MHD_queue_response(connection, status, page);
    MHD_destroy_response(page);
    return result;
}

static struct route *find_route(struct server *server, const char *path)
{
    for (size_t i = 0; i < server->route_count; i++)
        if (strcmp(server->routes[i].path, path) == 0)
            return &server->routes[i];
    return NULL;
}

static enum MHD_Result answer(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *upload,
                              size_t *upload_size, void **request)
{
    (void)version, (void)upload;
    struct server *server = context;
    if (strcmp(method, MHD_HTTP_METHOD_GET) != 0 && strcmp(method, MHD_HTTP_METHOD_HEAD) != 0)
        return reply_text(connection, MHD_HTTP_METHOD_NOT_ALLOWED, "only GET and HEAD\n");

    /* An answer before the whole request is read would close the connection after each scrape. */
    if (!*request || *upload_size > 0) {
        *request = server;
        *upload_size = 0;
        return MHD_YES;
    }

    if (strcmp(path, "/healthz") == 0)
        return clock_steady() <= server->healthy_until
                   ? reply_text(connection, MHD_HTTP_OK, "ok\n")
                   : reply_text(connection, MHD_HTTP_SERVICE_UNAVAILABLE, "a window is overdue\n");

    pthread_mutex_lock(&server->lock);
    const struct route *route = find_route(server, path);
    enum MHD_Result result =
        route ? MHD_queue_response(connection, MHD_HTTP_OK, route->page)
              : reply_text(connection, MHD_HTTP_NOT_FOUND, "not found: try /metrics or /healthz\n");
    pthread_mutex_unlock(&server->lock);
    return result;
}

static char *endpoint_text(const struct prefix *address, uint16_t port)
{
    return format_text(address->version == 4 ? "%s:%u" : "[%s]:%u", prefix_format(address).text,
                       port);
}

static int listen_failure(const struct listen_options *options, int error)
{
    const char *cure = error == EADDRINUSE      ? ": choose another port"
                       : error == EACCES        ? ": choose a port above 1023"
                       : error == EADDRNOTAVAIL ? ": this host has no such address"
                                                : "";
    char *endpoint = endpoint_text(&options->address, options->port);
    message_error("cannot listen on %s: %s%s", endpoint, strerror(error), cure);
    free(endpoint);
    return -1;
}

/* Done here and not by libmicrohttpd, which does not say why a bind failed. */
static int open_listener(const struct listen_options *options, uint16_t *port)
{
    bool v4 = options->address.version == 4;
    union socket_address address = {.v6 = {0}};
    if (v4) {
        address.v4 = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(options->port)};
        memcpy(&address.v4.sin_addr, options->address.bytes, sizeof address.v4.sin_addr);
    } else {
        address.v6.sin6_family = AF_INET6;
        address.v6.sin6_port = htons(options->port);
        memcpy(&address.v6.sin6_addr, options->address.bytes, sizeof address.v6.sin6_addr);
    }
    socklen_t size = v4 ? sizeof address.v4 : sizeof address.v6;

    int listener = socket(address.any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener < 0)
        return listen_failure(options, errno);
    int on = 1;
    if (setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) < 0 ||
        bind(listener, &address.any, size) < 0 || listen(listener, SOMAXCONN) < 0 ||
        getsockname(listener, &address.any, &size) < 0) {
        int error = errno;
        close(listener);
        return listen_failure(options, error);
    }
    *port = ntohs(v4 ? address.v4.sin_port : address.v6.sin6_port);
    return listener;
}

static struct MHD_Daemon *start_daemon(struct server *server, int listener)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    struct MHD_Daemon *daemon = MHD_start_daemon(
        MHD_USE_AUTO_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL, answer, server,
        MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_CONNECTION_LIMIT, MAX_CONNECTIONS,
        MHD_OPTION_PER_IP_CONNECTION_LIMIT, MAX_CONNECTIONS_PER_CLIENT,
        MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS, MHD_OPTION_END);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return daemon;
}

struct server *server_start(const struct listen_options *options)
{
    uint16_t port = 0;
    int listener = open_listener(options, &port);
    if (listener < 0)
        return NULL;

    struct server *server = allocate(1, sizeof *server);
    server->port = port;
    server->healthy_until = INT64_MAX;
    pthread_mutex_init(&server->lock, NULL);
    server->daemon = start_daemon(server, listener);
    if (!server->daemon) {
        listen_failure(options, errno);
        close(listener);
        free(server);
        return NULL;
    }
    char *endpoint = endpoint_text(&options->address, port);
    message_note("listening on http://%s", endpoint);
    free(endpoint);
    return server;
}

void server_stop(struct server *server)
{
    if (!server)
        return;
    MHD_stop_daemon(server->daemon);
    for (size_t i = 0; i < server->route_count; i++) {
        free(server->routes[i].path);
        MHD_destroy_response(server->routes[i].page);
    }
    free(server->routes);
    pthread_mutex_destroy(&server->lock);
    free(server);
}

uint16_t server_port(const struct server *server)
{
    return server ? server->port : 0;
}

void server_publish(struct server *server, const char *path, const char *content_type, char *body,
                    size_t length)
{
    if (!server) {
        free(body);
        return;
    }
    struct MHD_Response *page = page_new(content_type, body, length);

    pthread_mutex_lock(&server->lock);
    struct route *route = find_route(server, path);
    if (!route) {
        server->routes = grow_array(server->routes, &server->route_capacity,
                                    server->route_count + 1, sizeof *server->routes);
        route = &server->routes[server->route_count++];
        *route = (struct route){.path = copy_text(path)};
    }
    struct MHD_Response *outdated = route->page;
    route->page = page;
    pthread_mutex_unlock(&server->lock);

    if (outdated)
        MHD_destroy_response(outdated);
}

void server_heartbeat(struct server *server, int64_t nanoseconds)
{
    if (server)
        server->healthy_until = clock_steady() + nanoseconds;
}
