// SPDX-License-Identifier: MIT
/* The topology file, with the report's figures as further members. */
#include "userspace/formats/report/formats.h"

static const char *const optimality_names[] = {
    [RT_UNPROVEN] = "unproven",
    [RT_BEST_FOR_IDENTIFIERS] = "exact-for-identifiers",
    [RT_BEST_OF_ALL] = "optimal",
};

static void put_quality(struct json *json, const struct assessment *assessment)
{
    const struct report *report = assessment->report;
    const struct wiring *wiring = report->wiring;
    json_break(json);
    json_put_rounded(json, "mean_hops", mean_hops(assessment, wiring->cost), 10);
    json_put_text(json, "optimality", optimality_names[assessment->proved]);
    json_put_rounded(json, "gap", share_of(wiring->cost - wiring->lower_bound, wiring->lower_bound),
                     10);
    json_put_flag(json, "weights_scaled", report->build.weights_rounded);
    json_break(json);
    json_put_text(json, "verdict", assessment->verdict);
    if (assessment->left_out)
        json_put_text(json, "warning", assessment->left_out);
    if (report->renumber_saving > 0)
        json_put_rounded(json, "renumber_saving", report->renumber_saving, 4);
    if (!assessment->bare) {
        json_put_text(json, "objective",
                      report->only_priced ? NULL : rt_objective_name(report->objective));
        json_put_number(json, "tree_cost", assessment->tree_cost);
    }

    json_break(json);
    json_open_object(json, "costs");
    for (size_t i = 0; i < assessment->standing_count; i++)
        json_put_number(json, assessment->standings[i].key, assessment->standings[i].cost);
    json_close(json);
    json_break(json);
    json_open_object(json, "traffic");
    for (size_t i = 0; i < PORTIONS; i++)
        json_put_number(json, assessment->portions[i].key, assessment->portions[i].weight);
    json_close(json);
}

static void put_busiest_link(struct json *json, const struct assessment *assessment)
{
    json_break(json);
    if (!assessment->busiest) {
        json_put_text(json, "busiest_link", NULL);
        return;
    }
    json_open_object(json, "busiest_link");
    topology_put_link(json, "link", assessment->report->wiring, assessment->busiest->ends);
    json_put_number(json, "load", assessment->busiest->load);
    json_put_rounded(json, "share",
                     share_of(assessment->busiest->load, assessment->portions[0].weight), 10);
    json_put_number(json, "floor", assessment->least_busiest);
    json_close(json);
}

static void put_failure(struct json *json, const struct assessment *assessment)
{
    const struct rt_failure *failure = &assessment->failure;
    json_break(json);
    json_put_number(json, "idle_ports", assessment->idle_ports);
    json_put_number(json, "bridges", failure->bridges);
    if (failure->link.a == RT_NONE) {
        json_put_text(json, "worst_failure", NULL);
        return;
    }
    json_open_object(json, "worst_failure");
    topology_put_link(json, "link", assessment->report->wiring, failure->link);
    json_put_number(json, "cost", failure->cost);
    json_put_rounded(json, "mean_hops", mean_hops(assessment, failure->cost), 10);
    json_put_number(json, "untried", failure->untried);
    json_close(json);
}

void put_tradeoffs(struct json *json, const struct report *report)
{
    json_open_array(json, "tradeoff");
    for (size_t i = 0; i < report->tradeoff_count; i++) {
        json_open_object(json, NULL);
        json_put_whole(json, "changes", report->tradeoffs[i].changes);
        json_put_number(json, "cost", report->tradeoffs[i].cost);
        json_put_number(json, "saving", report->tradeoffs[i].saving);
        json_put_number(json, "bridges", report->tradeoffs[i].bridges);
        json_close(json);
    }
    json_close(json);
}

void write_json(FILE *out, const struct assessment *assessment)
{
    const struct report *report = assessment->report;
    struct json json = {.out = out};
    json_open_object(&json, NULL);
    topology_put_members(&json, report->wiring, &assessment->change);
    put_quality(&json, assessment);
    put_busiest_link(&json, assessment);
    put_failure(&json, assessment);
    if (report->current) {
        json_break(&json);
        json_put_number(&json, "saving", assessment->saving);
        put_tradeoffs(&json, report);
    }
    json_close(&json);
}
