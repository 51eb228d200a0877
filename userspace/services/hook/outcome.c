// SPDX-License-Identifier: MIT
#include "userspace/services/hook/outcome.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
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

/* Estimates need no fractions once they are large. */
static struct number_text rounded(double value)
{
    return number_grouped(fabs(value) >= 100 ? round(value) : value);
}

static void write_credit(FILE *out, const struct outcome *outcome)
{
    const struct rt_decision *decision = &outcome->decision;
    bool threshold = outcome->policy == RT_THRESHOLD;
    fprintf(out, "%s %s of %s %s (%.0f%%)", threshold ? "routing cost so far" : "credit",
            rounded(decision->credit).text, threshold ? "alpha" : "price",
            rounded(decision->price).text, floor(100 * outcome_credit_share(outcome)));
}

static void write_saving(FILE *out, const char *subject, const struct rt_decision *decision)
{
    fprintf(out, "%s would have %s %s of %s; ", subject, decision->saving < 0 ? "lost" : "saved",
            rounded(fabs(decision->saving)).text, rounded((double)decision->cost).text);
}

static void write_held(FILE *out, const struct outcome *outcome)
{
    uint32_t hosts = outcome->window->hosts;
    if (outcome->too_few_hosts && outcome->window->hosts_missing > 0)
        fprintf(out, "held back: only %u of %u hosts reported", hosts,
                hosts + outcome->window->hosts_missing);
    else if (outcome->too_few_hosts)
        fprintf(out, "held back: only %u host%s reported", hosts, plural(hosts));
    else
        fputs("held back: the window is late, or the clock was set back", out);
}

static void write_figures(FILE *out, const struct outcome *outcome)
{
    const struct rt_decision *decision = &outcome->decision;
    if (decision->changes > 0)
        write_saving(out, decision->offer ? "a new tree" : "the best candidate", decision);
    else if (outcome->policy == RT_PAYBACK)
        fputs("no better tree is known; ", out);
    if (decision->verdict == RT_CHANGE_FIRST)
        fputs("no credit is needed at the start", out);
    else
        write_credit(out, outcome);
    if (decision->changes > 0)
        fprintf(out, " for %u link change%s", decision->changes, plural(decision->changes));
}

static void write_verdict(FILE *out, const struct outcome *outcome)
{
    const struct rt_decision *decision = &outcome->decision;
    switch (decision->verdict) {
    case RT_KEEP_IDLE:
        fputs("no traffic between racks", out);
        break;
    case RT_KEEP_HELD:
        write_held(out, outcome);
        break;
    case RT_KEEP_BEST:
        fputs("a rebuild gave the tree in force", out);
        break;
    case RT_CHANGE_NEW_RACKS:
        fprintf(out, "links for %u new rack%s, and no other change", decision->changes,
                plural(decision->changes));
        break;
    default:
        fputs(decision->verdict == RT_CHANGE_AGAIN ? "offered again: " : "", out);
        write_figures(out, outcome);
    }
}

char *outcome_reason(const struct outcome *outcome)
{
    struct draft reason;
    FILE *out = draft_begin(&reason);
    if (outcome->hook == HOOK_FAILED || outcome->hook == HOOK_TIMED_OUT)
        fprintf(out, "the hook %s; ", outcome->hook == HOOK_FAILED ? "failed" : "timed out");
    write_verdict(out, outcome);
    uint32_t renumbered = outcome_changed(outcome) ? outcome->change.renumbered_racks : 0;
    if (renumbered > 0)
        fprintf(out, "; %u identifiers change", renumbered);
    return draft_finish(&reason);
}

void outcome_write_json(FILE *out, const struct outcome *outcome, const char *reason)
{
    const struct window *window = outcome->window;
    const struct rt_decision *decision = &outcome->decision;
    bool changed = outcome_changed(outcome);
    struct json *json = &(struct json){.out = out};
    json_open_object(json, NULL);
    json_put_seconds(json, "start", window->start);
    json_put_seconds(json, "end", window->end);
    json_put_text(json, "action", changed ? "change" : "keep");
    json_put_number(json, "cost", decision->cost);
    topology_put_change(json, changed ? &outcome->change : &(struct change){0});
    json_put_text(json, "reason", reason);
    json_put_text(json, "policy", rt_policy_name(outcome->policy));
    json_put_text(json, "verdict", verdict_names[decision->verdict]);
    json_put_text(json, "hook", hook_names[outcome->hook]);

    json_put_number(json, "saving", decision->saving);
    json_put_number(json, "credit", decision->credit);
    json_put_number(json, "price", decision->price);
    json_put_number(json, "alpha", decision->alpha);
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
