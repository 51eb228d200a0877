// SPDX-License-Identifier: MIT
#include "userspace/services/hook/outcome.h"

#include "userspace/base/escape.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/services/state/tree_view.h"

#include <math.h>
#include <stdlib.h>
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

static const char *const hook_json[] = {
    [HOOK_NOT_RUN] = "null",
    [HOOK_SUCCEEDED] = "\"succeeded\"",
    [HOOK_FAILED] = "\"failed\"",
    [HOOK_TIMED_OUT] = "\"timed_out\"",
};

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

static uint32_t racks_renumbered(const struct outcome *outcome)
{
    uint32_t count = 0;
    for (uint32_t rack = 0; rack < rt_tree_racks(outcome->before); rack++)
        count += rt_tree_identifier(outcome->before, rack) !=
                 rt_tree_identifier(outcome->decision.offer, rack);
    return count;
}

char *outcome_reason(const struct outcome *outcome)
{
    char *reason = NULL;
    size_t length;
    FILE *out = open_memstream(&reason, &length);
    if (!out)
        out_of_memory();
    if (outcome->hook == HOOK_FAILED || outcome->hook == HOOK_TIMED_OUT)
        fprintf(out, "the hook %s; ", outcome->hook == HOOK_FAILED ? "failed" : "timed out");
    write_verdict(out, outcome);
    uint32_t renumbered = outcome_changed(outcome) ? racks_renumbered(outcome) : 0;
    if (renumbered > 0)
        fprintf(out, "; %u identifiers change", renumbered);
    if (fclose(out) != 0)
        out_of_memory();
    return reason;
}

static void write_number(FILE *out, const char *name, rt_weight value)
{
    fprintf(out, ", \"%s\": %s", name, number_plain(value).text);
}

static void write_flag(FILE *out, const char *name, bool value)
{
    fprintf(out, ", \"%s\": %s", name, value ? "true" : "false");
}

void outcome_write_json(FILE *out, const struct outcome *outcome, const char *reason)
{
    const struct window *window = outcome->window;
    const struct rt_decision *decision = &outcome->decision;
    bool changed = outcome_changed(outcome);
    fprintf(out, "{\"start\": %s, \"end\": %s, \"action\": \"%s\", \"cost\": %s, ",
            number_seconds(window->start).text, number_seconds(window->end).text,
            changed ? "change" : "keep", number_plain(decision->cost).text);
    write_changes(out, outcome->racks, outcome->before,
                  changed ? decision->offer : outcome->before);
    fputs(", \"reason\": ", out);
    escape_json(out, reason);
    fprintf(out, ", \"policy\": \"%s\", \"verdict\": \"%s\", \"hook\": %s",
            rt_policy_name(outcome->policy), verdict_names[decision->verdict],
            hook_json[outcome->hook]);

    write_number(out, "saving", decision->saving);
    write_number(out, "credit", decision->credit);
    write_number(out, "price", decision->price);
    write_number(out, "alpha", decision->alpha);
    write_number(out, "candidate_changes", decision->changes);
    write_number(out, "half_life", decision->half_life);

    write_number(out, "racks", outcome->racks->count);
    write_number(out, "mean_hops", outcome_mean_hops(outcome));
    write_number(out, "weight", outcome->split.between);
    write_number(out, "within", outcome->split.within);
    write_number(out, "other", outcome->split.other);
    write_number(out, "lost", outcome->split.lost);
    write_number(out, "late_weight", outcome->late_weight);
    fprintf(out, ", \"gap\": %s", number_seconds(outcome->gap).text);
    write_number(out, "hosts", window->hosts);
    write_number(out, "hosts_missing", window->hosts_missing);
    write_flag(out, "incomplete", window->incomplete);
    write_flag(out, "held", decision->verdict == RT_KEEP_HELD);
    write_flag(out, "flows_inflated", window->flows_inflated);
    fputs("}\n", out);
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
