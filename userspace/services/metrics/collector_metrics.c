// SPDX-License-Identifier: MIT
#include "userspace/services/metrics/collector_metrics.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/metrics/metric_names.h"
#include "userspace/services/metrics/exposition.h"
#include "userspace/services/metrics/pair_series.h"

#include <inttypes.h>
#include <stdlib.h>

struct collector_metrics {
    struct server *server;
    int64_t length;
    char *identity; /* the label of the window's series */
    uint64_t windows, incomplete_windows;
    struct pair_series counters;
    struct counts counter_overflow, window_overflow;
    bool warned;
};

static void write_pairs(struct exposition *page, const struct pair_series *series,
                        const char *identity, enum weight_kind weight)
{
    for (uint32_t row = 0; row < series->labels.count; row++)
        exposition_sample(page, identity, series->labels.text[row],
                          series->rows[row].counts.of[weight]);
}

static void write_counters(struct exposition *page, const struct collector_metrics *metrics)
{
    static const char *const families[WEIGHT_KINDS][2] = {
        {"racktree_traffic_flows_total", "Flows between racks, once for each window they are in."},
        {"racktree_traffic_packets_total", "Packets between racks, in closed windows."},
        {"racktree_traffic_bytes_total", "IP bytes between racks, in closed windows."},
    };
    for (enum weight_kind weight = 0; weight < WEIGHT_KINDS; weight++) {
        exposition_family(page, families[weight][0], families[weight][1]);
        write_pairs(page, &metrics->counters, NULL, weight);
    }
    exposition_metric(page, "racktree_windows_total", "Windows closed.", NULL, metrics->windows);
    exposition_metric(page, "racktree_incomplete_windows_total",
                      "Windows that were not counted from start to end.", NULL,
                      metrics->incomplete_windows);
    uint32_t rows = metrics->counters.labels.count;
    exposition_metric(page, "racktree_metric_pairs", "Rack pairs that have counters.", NULL,
                      rows > 0 ? rows - 1 : 0);
    exposition_metric(page, "racktree_metric_pairs_limit", "The value of --max-metric-pairs.", NULL,
                      metrics->counters.limit);
}

static void write_losses(struct exposition *page, const struct collector_metrics *metrics,
                         const struct capture_totals *totals, enum weight_kind weight)
{
    for (size_t i = 0; i < LOSS_CAUSES; i++) {
        char *cause = format_text("cause=\"%s\"", loss_cause_names[i]);
        exposition_sample(page, cause, NULL,
                          weight == WEIGHT_BYTES ? totals->lost_bytes[i] : totals->lost_packets[i]);
        free(cause);
    }
    exposition_sample(page, "cause=\"series_limit\"", NULL, metrics->window_overflow.of[weight]);
    exposition_sample(page, "cause=\"counter_series_limit\"", NULL,
                      metrics->counter_overflow.of[weight]);
}

static void write_window(struct exposition *page, const struct collector_metrics *metrics,
                         const struct window *window, const struct pair_series *pairs, bool whole)
{
    const char *identity = metrics->identity;
    int64_t end = window_start_of(window->start, metrics->length) + metrics->length;
    exposition_metric(page, METRIC_WINDOW_END, "When the last closed window ends.", identity,
                      (rt_weight)end / SECOND);
    exposition_metric(page, METRIC_WINDOW_COMPLETE, "1 if it was counted from start to end.",
                      identity, whole);
    exposition_metric(page, METRIC_WINDOW_INFLATED, "1 if a flow may be in it more than once.",
                      identity, window->flows_inflated);

    struct counts total = window_total(window);
    for (enum weight_kind weight = 0; weight < WEIGHT_KINDS; weight++) {
        char name[64];
        snprintf(name, sizeof name, METRIC_WINDOW_TOTAL "%s", weight_names[weight]);
        exposition_metric(page, name, "The last closed window, all rack pairs together.", identity,
                          total.of[weight]);
        snprintf(name, sizeof name, METRIC_WINDOW_PAIR "%s", weight_names[weight]);
        exposition_family(page, name, "The last closed window, by rack pair.");
        write_pairs(page, pairs, identity, weight);
    }
}

static void write_capture(struct exposition *page, const struct capture_totals *totals)
{
    exposition_family(page, "racktree_skipped_frames_total", "Frames that are in no window.");
    exposition_sample(page, "reason=\"no_ip\"", NULL, totals->frames_without_ip);
    exposition_sample(page, "reason=\"malformed\"", NULL, totals->malformed_frames);
    exposition_sample(page, "reason=\"duplicate\"", NULL, totals->duplicate_packets);
    exposition_metric(page, "racktree_untracked_flows_total",
                      "Flows that found the flow table full, and may have been counted again.",
                      NULL, totals->untracked_flows);
    exposition_family(page, "racktree_racks_reloads_total", "Reloads of the racks file.");
    exposition_sample(page, "result=\"success\"", NULL, totals->reloads);
    exposition_sample(page, "result=\"failure\"", NULL, totals->failed_reloads);
}

/* All but the last window, which the first page lacks. */
static void begin_page(struct exposition *page, const struct collector_metrics *metrics,
                       const struct capture_totals *totals)
{
    exposition_begin(page);
    write_counters(page, metrics);
    write_capture(page, totals);
    exposition_family(page, "racktree_lost_packets_total", "Packets counted under (lost).");
    write_losses(page, metrics, totals, WEIGHT_PACKETS);
    exposition_family(page, "racktree_lost_bytes_total", "IP bytes counted under (lost).");
    write_losses(page, metrics, totals, WEIGHT_BYTES);
    exposition_metric(page, METRIC_WINDOW_LENGTH, "The value of --window.", metrics->identity,
                      (rt_weight)metrics->length / SECOND);
}

static void publish(struct exposition *page, const struct collector_metrics *metrics)
{
    exposition_publish(page, metrics->server);
    server_heartbeat(metrics->server, 2 * metrics->length + 10 * SECOND);
}

struct collector_metrics *collector_metrics_new(struct server *server, int64_t window_length,
                                                const struct collector_metrics_options *options)
{
    if (!server)
        return NULL;
    uint64_t id = 0;
    arc4random_buf(&id, sizeof id);

    struct collector_metrics *metrics = allocate(1, sizeof *metrics);
    metrics->server = server;
    metrics->length = window_length;
    metrics->identity = format_text(LABEL_COLLECTOR "=\"%0*" PRIx64 "\"", COLLECTOR_ID_DIGITS, id);
    metrics->counters.limit = options->max_pairs;

    struct exposition page;
    begin_page(&page, metrics, &(struct capture_totals){0});
    publish(&page, metrics);
    return metrics;
}

void collector_metrics_free(struct collector_metrics *metrics)
{
    if (!metrics)
        return;
    pair_series_clear(&metrics->counters);
    free(metrics->identity);
    free(metrics);
}

void collector_metrics_add(struct collector_metrics *metrics, const struct window *window,
                           const struct capture_totals *totals)
{
    if (!metrics)
        return;
    bool whole = !window->incomplete && window->end - window->start == metrics->length &&
                 window->start == window_start_of(window->start, metrics->length);
    metrics->windows++;
    metrics->incomplete_windows += !whole;

    struct pair_series pairs = {.limit = metrics->counters.limit};
    pair_series_add(&pairs, window, &metrics->window_overflow);
    pair_series_add(&metrics->counters, window, &metrics->counter_overflow);
    if (!metrics->warned && metrics->counter_overflow.of[WEIGHT_PACKETS] > 0) {
        metrics->warned = true;
        message_warning("more than %u rack pairs: /metrics shows the rest as " RACK_LOST
                        "; raise --max-metric-pairs",
                        pairs.limit);
    }

    struct exposition page;
    begin_page(&page, metrics, totals);
    exposition_metric(&page, "racktree_interfaces", "Interfaces counted on.", NULL,
                      totals->interfaces);
    write_window(&page, metrics, window, &pairs, whole);
    publish(&page, metrics);
    pair_series_clear(&pairs);
}
