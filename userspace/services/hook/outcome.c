// SPDX-License-Identifier: MIT
#include "userspace/services/hook/outcome.h"

#include "userspace/formats/topology/steps.h"
#include "userspace/formats/topology/topology.h"

#include <math.h>
#include <time.h>

static const char *const verdict_names[] = {
    [RT_KEEP_IDLE] = "idle",
    [RT_KEEP_HELD] = "held",
    [RT_KEEP_UNPAID] = "unpaid",
    [RT_KEEP_BEST] = "best",
    [RT_CHANGE_FIRST] = "first",
    [RT_CHANGE_PAID] = "paid",
    [RT_CHANGE_NEW_RACKS] = "new_racks",
    [RT_CHANGE_AGAIN] = "again",
    [RT_CHANGE_RETIRED] = "retired",
    [RT_CHANGE_REQUIRED] = "required",
};

static const char *const hook_names[] = {
    [HOOK_SUCCEEDED] = "succeeded", [HOOK_FAILED] = "failed", [HOOK_TIMED_OUT] = "timed_out"};

bool outcome_changed(const struct outcome *outcome)
{
    return outcome->decision.offer && outcome->hook != HOOK_FAILED &&
           outcome->hook != HOOK_TIMED_OUT;
}

double outcome_mean_hops(const struct outcome *outcome)
{
    rt_weight weight = outcome->split.between;
    return weight > 0 ? (double)(outcome->decision.cost / weight) : 0;
}

double outcome_credit_share(const struct outcome *outcome)
{
    const struct rt_decision *decision = &outcome->decision;
    return decision->price > 0 ? fmin(decision->credit / decision->price, 1e6)
                               : decision->credit > 0;
}

void outcome_put_change(struct json *json, const struct outcome *outcome)
{
    topology_put_change(json, &outcome->change);
    steps_put_json(json, &outcome->rewiring);
}

static void put_gain(struct json *json, const struct outcome *outcome)
{
    const struct rt_decision *decision = &outcome->decision;
    bool priced = decision->offered_hops > 0;
    json_put_rounded(json, "hops_before", priced ? outcome_mean_hops(outcome) : NAN, 12);
    json_put_rounded(json, "hops_after", priced ? decision->offered_hops : NAN, 12);
    json_put_rounded(json, "windows_to_pay",
                     decision->windows_to_pay > 0 ? decision->windows_to_pay : NAN, 12);
}

void outcome_write_json(FILE *out, const struct outcome *outcome, const char *reason)
{
    const struct window *window = outcome->window;
    const struct rt_decision *decision = &outcome->decision;
    bool changed = outcome_changed(outcome);
    struct json *json = &(struct json){.out = out, .one_line = true};
    json_open_object(json, NULL);
    json_put_seconds(json, "start", window->start);
    json_put_seconds(json, "end", window->end);
    json_put_text(json, "action", changed ? "change" : "keep");
    json_put_number(json, "cost", decision->cost);
    outcome_put_change(json, changed ? outcome : &(struct outcome){0});
    json_put_text(json, "reason", reason);
    json_put_text(json, "policy", rt_policy_name(outcome->policy));
    json_put_text(json, "verdict", verdict_names[decision->verdict]);
    json_put_text(json, "hook", hook_names[outcome->hook]);

    put_gain(json, outcome);
    json_put_number(json, "saving", decision->saving);
    json_put_number(json, "credit", decision->credit);
    json_put_number(json, "price", decision->price);
    json_put_number(json, "alpha", decision->alpha);
    json_put_number(json, "surcharge", decision->surcharge);
    json_put_number(json, "candidate_changes", decision->changes);
    json_put_number(json, "half_life", decision->half_life);

    json_put_number(json, "racks", outcome->racks->count);
    json_put_number(json, "mean_hops", outcome_mean_hops(outcome));
    json_put_number(json, "weight", outcome->split.between);
    json_put_number(json, "within", outcome->split.within);
    json_put_number(json, "other", outcome->split.other);
    json_put_number(json, "lost", outcome->split.lost);
    json_put_number(json, "late_weight", outcome->late_weight);
    json_put_seconds(json, "gap", outcome->gap);
    json_put_number(json, "hosts", window->hosts);
    json_put_number(json, "hosts_missing", window->hosts_missing);
    json_put_flag(json, "incomplete", window->incomplete);
    json_put_flag(json, "held", decision->verdict == RT_KEEP_HELD);
    json_put_flag(json, "flows_inflated", window->flows_inflated);
    json_close(json);
}

void outcome_write_text(FILE *out, const struct outcome *outcome, const char *reason)
{
    time_t start = window_start_of(outcome->window->start, SECOND) / SECOND;
    struct tm parts;
    char when[32] = "";
    if (gmtime_r(&start, &parts))
        strftime(when, sizeof when, "%Y-%m-%dT%H:%M:%SZ", &parts);
    fprintf(out, "%s  %-6s  %5.2f hops  %s\n", when, outcome_changed(outcome) ? "change" : "keep",
            outcome_mean_hops(outcome), reason);
}
