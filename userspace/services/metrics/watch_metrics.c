// SPDX-License-Identifier: MIT
#include "userspace/services/metrics/watch_metrics.h"

#include "userspace/base/number.h"
#include "userspace/formats/metrics/metric_names.h"
#include "userspace/services/metrics/exposition.h"

#include <math.h>

static void write_counters(struct exposition *page, const struct watch_metrics *metrics)
{
    exposition_metric(page, METRIC_WATCH_WINDOWS, "Windows read.", NULL, metrics->windows);
    exposition_metric(page, "racktree_watch_incomplete_windows_total",
                      "Windows that lacked some host or some of their time.", NULL,
                      metrics->incomplete_windows);
    exposition_metric(page, "racktree_watch_held_windows_total",
                      "Windows on which no decision was taken, as too few hosts reported.", NULL,
                      metrics->held_windows);
    exposition_metric(page, "racktree_watch_changes_total", "New trees put in force.", NULL,
                      metrics->changes);
    exposition_metric(page, "racktree_watch_links_changed_total", "Links added plus links removed.",
                      NULL, metrics->links_changed);
    exposition_metric(page, "racktree_watch_hook_failures_total",
                      "Runs of --on-change that failed or timed out.", NULL,
                      metrics->hook_failures);
}

static void write_outcome(struct exposition *page, const struct watch_outcome *outcome)
{
    const struct window *window = outcome->window;
    exposition_metric(page, "racktree_watch_window_end_timestamp_seconds",
                      "When the last window read ends.", NULL, (rt_weight)window->end / SECOND);
    exposition_metric(page, "racktree_watch_window_length_seconds", "How long it is.", NULL,
                      (rt_weight)(window->end - window->start) / SECOND);
    exposition_metric(page, "racktree_watch_hosts", "Hosts that reported it.", NULL, window->hosts);
    exposition_metric(page, "racktree_watch_hosts_missing", "Known hosts that did not.", NULL,
                      window->hosts_missing);
    exposition_metric(page, "racktree_watch_racks", "Racks in the tree.", NULL, outcome->racks);
    exposition_metric(page, "racktree_watch_mean_hops",
                      "Mean hops of the last window, on the tree in force when it began.", NULL,
                      outcome->mean_hops > 0 ? outcome->mean_hops : NAN);
    exposition_metric(page, "racktree_watch_credit",
                      "The credit towards a change, in weight x hops.", NULL, outcome->credit);
    exposition_metric(page, "racktree_watch_price", "The credit at which the change is made.", NULL,
                      outcome->price);
}

static void publish(const struct watch_metrics *metrics, const struct watch_outcome *outcome)
{
    if (!metrics->server)
        return;
    struct exposition page;
    exposition_begin(&page);
    write_counters(&page, metrics);
    if (outcome)
        write_outcome(&page, outcome);
    exposition_publish(&page, metrics->server);
}

void watch_metrics_start(struct watch_metrics *metrics, struct server *server)
{
    *metrics = (struct watch_metrics){.server = server};
    publish(metrics, NULL);
}

void watch_metrics_add(struct watch_metrics *metrics, const struct watch_outcome *outcome)
{
    metrics->windows++;
    metrics->incomplete_windows += outcome->window->incomplete;
    metrics->held_windows += outcome->held;
    metrics->changes += outcome->changed;
    metrics->links_changed += outcome->changed ? outcome->links_changed : 0;
    metrics->hook_failures += outcome->hook_failed;
    publish(metrics, outcome);
}
