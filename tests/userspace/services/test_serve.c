// SPDX-License-Identifier: MIT
#include "tests/support/suite.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/cli/shared_options.h"
#include "userspace/services/metrics/collector_metrics.h"
#include "userspace/services/metrics/watch_metrics.h"

#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MINUTE (60 * SECOND)
#define START (INT64_C(1700000040) * SECOND)

static char reply[1 << 16];

static int start_server(void **state)
{
    message_mute(true);
    *state = server_start(&(struct listen_options){.address = {4, {127, 0, 0, 1}, 32}});
    return *state ? 0 : -1;
}

static int stop_server(void **state)
{
    server_stop(*state);
    return 0;
}

static int send_request(const struct server *server, const char *request)
{
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons(server_port(server)),
                                  .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int client = socket(AF_INET, SOCK_STREAM, 0);
    assert_int_equal(connect(client, (struct sockaddr *)&address, sizeof address), 0);
    assert_int_equal(write(client, request, strlen(request)), strlen(request));
    return client;
}

/* Fills `reply`, with the random collector_id cut out, and returns the status. */
static long ask(const struct server *server, const char *method, const char *path)
{
    char *request = format_text("%s %s HTTP/1.0\r\n\r\n", method, path);
    FILE *client = fdopen(send_request(server, request), "r");
    reply[fread(reply, 1, sizeof reply - 1, client)] = '\0';
    fclose(client);
    free(request);
    for (char *id = reply; (id = strstr(id, "collector_id=\""));) {
        const char *rest = id + strlen("collector_id=\"0123456789abcdef\"");
        memmove(id, rest + (*rest == ','), strlen(rest) + (*rest != ','));
    }
    return strtol(reply + strlen("HTTP/1.1 "), NULL, 10);
}

static void assert_line(const char *line)
{
    char *whole = format_text("\n%s\n", line);
    if (!strstr(reply, whole))
        fail_msg("no line %s in\n%s", line, reply);
    free(whole);
}

static void add_pair(struct window *window, const char *src, const char *dst, int packets)
{
    window_add(window, src, dst, &(struct counts){{1, packets, packets * 100}});
}

static void close_window(struct collector_metrics *metrics, struct window *window)
{
    collector_metrics_add(metrics, window,
                          &(struct capture_totals){.lost_bytes[LOSS_TABLE_FULL] = 300});
    window_free(window);
}

static struct window *minute(int number)
{
    return window_new(START + number * MINUTE, START + (number + 1) * MINUTE);
}

static void listen_addresses(void **state)
{
    (void)state;
    static const char *const good[][2] = {
        {"9478", "127.0.0.1"},       {":9478", "127.0.0.1"}, {"localhost:9478", "127.0.0.1"},
        {"0.0.0.0:9478", "0.0.0.0"}, {"[::1]:9478", "::1"},
    };
    static const char *const bad[] = {"",         "65536", "10.0.0.1", "::1:9478", "[10.0.0.1]:1",
                                      "host:947", "-1",    "[]:1",     "[:1",      "10.0.0.1:"};
    const struct option_spec *spec = listen_option_specs;
    struct listen_options options = {0};
    for (size_t i = 0; i < COUNT_OF(good); i++) {
        assert_null(spec->parse(spec, good[i][0], &options));
        assert_string_equal(prefix_format(&options.address).text, good[i][1]);
        assert_int_equal(options.port, 9478);
    }
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_non_null(spec->parse(spec, bad[i], &options));
}

static void routes_and_health(void **state)
{
    struct server *server = *state;
    assert_int_equal(ask(server, "GET", "/"), 404);
    server_publish(server, "/", CONTENT_HTML, copy_text("old"), 3);
    server_publish(server, "/", CONTENT_HTML, copy_text("new"), 3);
    assert_int_equal(ask(server, "GET", "/?query"), 200);
    assert_non_null(strstr(reply, "\r\n\r\nnew"));
    assert_int_equal(ask(server, "POST", "/"), 405);

    assert_int_equal(ask(server, "GET", "/healthz"), 200);
    server_heartbeat(server, -1);
    assert_int_equal(ask(server, "GET", "/healthz"), 503);
    server_heartbeat(server, 60 * MINUTE);
    assert_int_equal(ask(server, "HEAD", "/healthz"), 200);
}

static void a_port_in_use_is_named(void **state)
{
    struct listen_options same = {.address = {4, {127, 0, 0, 1}, 32}, .port = server_port(*state)};
    assert_null(server_start(&same));
    assert_non_null(strstr(message_last(), "choose another port"));
}

/* The page is larger than the sockets' buffers, so it is still being sent when it is replaced. */
static void stuck_clients_hold_nothing_up(void **state)
{
    enum { LARGE = 32 << 20 };
    struct server *server = *state;
    server_publish(server, "/", CONTENT_HTML, allocate(LARGE, 1), LARGE);
    int mute = send_request(server, "GET / HT");
    int deaf = send_request(server, "GET / HTTP/1.0\r\n\r\n");
    assert_int_equal(read(deaf, reply, 1), 1);

    server_publish(server, "/", CONTENT_HTML, copy_text("new"), 3);
    assert_int_equal(ask(server, "GET", "/"), 200);
    assert_non_null(strstr(reply, "\r\n\r\nnew"));

    size_t received = 0;
    for (ssize_t more; (more = read(deaf, reply, sizeof reply)) > 0;)
        received += (size_t)more;
    assert_in_range(received, LARGE, LARGE + 1000);
    close(mute);
    close(deaf);
}

static void counters_run_on_and_gauges_show_one_window(void **state)
{
    struct collector_metrics *metrics =
        collector_metrics_new(*state, MINUTE, &(struct collector_metrics_options){10});
    struct window *window = minute(0);
    window->incomplete = true;
    add_pair(window, "a", "b", 5);
    add_pair(window, "a", "q\"\\\n机", 2);
    close_window(metrics, window);
    ask(*state, "GET", "/metrics");
    assert_line("racktree_window_complete{} 0");
    assert_line("racktree_window_pair_packets{src=\"a\",dst=\"q\\\"\\\\\\n机\"} 2");

    window = minute(1);
    add_pair(window, "a", "b", 4);
    close_window(metrics, window);
    ask(*state, "GET", "/metrics");
    assert_line("racktree_traffic_packets_total{src=\"a\",dst=\"b\"} 9");
    assert_line("racktree_window_pair_bytes{src=\"a\",dst=\"b\"} 400");
    assert_line("racktree_window_packets{} 4");
    assert_line("racktree_window_end_timestamp_seconds{} 1700000160");
    assert_line("racktree_window_complete{} 1");
    assert_line("racktree_lost_bytes_total{cause=\"pairs_full\"} 300");
    assert_null(strstr(reply, "racktree_window_pair_packets{src=\"a\",dst=\"q"));
    collector_metrics_free(metrics);
}

static void pairs_past_the_cap_are_lost_not_dropped(void **state)
{
    struct collector_metrics *metrics =
        collector_metrics_new(*state, MINUTE, &(struct collector_metrics_options){2});
    struct window *window = minute(0);
    add_pair(window, "a", "light", 1);
    add_pair(window, "a", "heavy", 50);
    add_pair(window, RACK_LOST, RACK_LOST, 300);
    add_pair(window, "a", "middle", 20);
    close_window(metrics, window);
    ask(*state, "GET", "/metrics");
    assert_null(strstr(reply, "light"));
    assert_line("racktree_window_pair_packets{src=\"a\",dst=\"middle\"} 20");
    assert_line("racktree_window_pair_packets{src=\"(lost)\",dst=\"(lost)\"} 301");
    assert_line("racktree_window_packets{} 371");
    assert_line("racktree_lost_packets_total{cause=\"series_limit\"} 1");
    assert_non_null(strstr(message_last(), "--max-metric-pairs"));

    /* A newcomer is in each window at once, and gets a counter when another has idled for 60. */
    for (int number = 1; number <= 61; number++) {
        window = minute(number);
        add_pair(window, "a", "heavy", 1);
        add_pair(window, "a", "new", 10);
        close_window(metrics, window);
    }
    ask(*state, "GET", "/metrics");
    assert_null(strstr(reply, "middle"));
    assert_line("racktree_traffic_packets_total{src=\"a\",dst=\"heavy\"} 111");
    assert_line("racktree_traffic_packets_total{src=\"a\",dst=\"new\"} 10");
    assert_line("racktree_traffic_packets_total{src=\"(lost)\",dst=\"(lost)\"} 901");
    assert_line("racktree_lost_packets_total{cause=\"series_limit\"} 1");
    assert_line("racktree_lost_packets_total{cause=\"counter_series_limit\"} 601");
    collector_metrics_free(metrics);
}

static void watch_counts_its_decisions(void **state)
{
    struct watch_metrics metrics;
    struct window *window = minute(0);
    watch_metrics_start(&metrics, *state);
    watch_metrics_add(&metrics,
                      &(struct watch_outcome){window, .changed = true, .links_changed = 6});
    ask(*state, "GET", "/metrics");
    assert_line("racktree_watch_mean_hops NaN");
    watch_metrics_add(&metrics,
                      &(struct watch_outcome){window, .hook_failed = true, .links_changed = 2});
    watch_metrics_add(
        &metrics, &(struct watch_outcome){window, .held = true, .mean_hops = 1.5, .credit = 40});
    window_free(window);
    ask(*state, "GET", "/metrics");
    assert_line("racktree_watch_windows_total 3");
    assert_line("racktree_watch_changes_total 1");
    assert_line("racktree_watch_links_changed_total 6");
    assert_line("racktree_watch_held_windows_total 1");
    assert_line("racktree_watch_hook_failures_total 1");
    assert_line("racktree_watch_mean_hops 1.5");
    assert_line("racktree_watch_credit 40");
}

#define WITH_SERVER(test) cmocka_unit_test_setup_teardown(test, start_server, stop_server)

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(listen_addresses),
        WITH_SERVER(routes_and_health),
        WITH_SERVER(a_port_in_use_is_named),
        WITH_SERVER(stuck_clients_hold_nothing_up),
        WITH_SERVER(counters_run_on_and_gauges_show_one_window),
        WITH_SERVER(pairs_past_the_cap_are_lost_not_dropped),
        WITH_SERVER(watch_counts_its_decisions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
