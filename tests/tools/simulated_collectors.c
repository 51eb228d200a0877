// SPDX-License-Identifier: MIT
/* Many collectors' /metrics on loopback, served by the real code, with made-up traffic.
 *
 * Prints a port for each host, then serves until its standard input closes. Host h is rack r<h>; in
 * the window that starts at second s it sends its p-th peer, rack r<(h + 7p) % hosts> for p from
 * 1, (h + p + s) % 97 + 1 flows of 10 packets of 1,000 bytes. */
#include "userspace/base/clock.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/services/metrics/collector_metrics.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

struct host {
    struct server *server;
    struct collector_metrics *metrics;
};

static void close_window(struct host *hosts, long count, long peers, int64_t start, int64_t length)
{
    for (long h = 0; h < count; h++) {
        struct window *window = window_new(start, start + length);
        for (long p = 1; p <= peers; p++) {
            char src[32], dst[32];
            snprintf(src, sizeof src, "r%ld", h);
            snprintf(dst, sizeof dst, "r%ld", (h + 7 * p) % count);
            int64_t flows = (h + p + start / SECOND) % 97 + 1;
            window_add(window, src, dst, &(struct counts){{flows, flows * 10, flows * 10000}});
        }
        collector_metrics_add(hosts[h].metrics, window, &(struct capture_totals){0});
        window_free(window);
    }
}

int main(int argc, char **argv)
{
    int64_t length = 0;
    if (argc != 4 || !duration_parse(argv[3], &length) || length == 0) {
        message_error("usage: simulated_collectors HOSTS PEERS WINDOW");
        return EXIT_USAGE;
    }
    long count = strtol(argv[1], NULL, 10), peers = strtol(argv[2], NULL, 10);
    struct rlimit files;
    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
    message_set_verbosity(VERBOSITY_QUIET);

    struct listen_options loopback = {.address = {4, {127, 0, 0, 1}, 32}};
    struct collector_metrics_options options = {.max_pairs = 10000};
    struct host *hosts = allocate((size_t)count, sizeof *hosts);
    for (long h = 0; h < count; h++) {
        hosts[h].server = server_start(&loopback);
        if (!hosts[h].server)
            exit(EXIT_FAILURE);
        hosts[h].metrics = collector_metrics_new(hosts[h].server, length, &options);
        printf("%u\n", server_port(hosts[h].server));
    }
    fflush(stdout);

    struct pollfd input = {.events = POLLIN};
    for (int64_t end = window_start_of(clock_wall(), length);; end += length) {
        close_window(hosts, count, peers, end - length, length);
        int64_t wait = (end + length - clock_wall()) / 1000000 + 1;
        if (poll(&input, 1, wait > 0 ? (int)wait : 0) != 0)
            break;
    }
    for (long h = 0; h < count; h++) {
        collector_metrics_free(hosts[h].metrics);
        server_stop(hosts[h].server);
    }
    free(hosts);
    return EXIT_SUCCESS;
}
