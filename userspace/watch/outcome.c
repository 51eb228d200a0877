#include "userspace/watch/outcome.h"

#include "userspace/base/escape.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/watch/tree_view.h"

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

static const char *plural(uint32_t count)
{
    return count == 1 ? "" : "s";
}

static void write_credit(FILE *out, const struct outcome *outcome)
{
    const struct rt_decision *decision = &outcome->decision;
    fprintf(out,
            outcome->policy == RT_THRESHOLD ? "routing since the last rebuild cost %s of alpha %s"
                                            : "credit %s of price %s",
            rounded(decision->credit).text, rounded(decision->price).text);
    fprintf(out, " (%.0f%%)", floor(100 * outcome_credit_share(outcome)));
}

static void write_saving(FILE *out, const struct rt_decision *decision)
{
    if (decision->changes == 0)
        fputs("no better tree is known", out);
    else
        fprintf(out, "%u link change%s would have saved %s of %s", decision->changes,
                plural(decision->changes), rounded(decision->saving).text,
                rounded((double)decision->cost).text);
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

static void write_verdict(FILE *out, const struct outcome *outcome)
{
    const struct rt_decision *decision = &outcome->decision;
    switch (decision->verdict) {
    case RT_KEEP_IDLE:
        fputs("no traffic between racks", out);
        return;
    case RT_KEEP_HELD:
        write_held(out, outcome);
        return;
    case RT_KEEP_BEST:
        fputs("a rebuild gave the tree in force", out);
        return;
    case RT_CHANGE_FIRST:
        fputs("starting up, so no credit is needed: ", out);
        write_saving(out, decision);
        return;
    case RT_CHANGE_NEW_RACKS:
        fprintf(out, "%u new rack%s joined, one link each", decision->changes,
                plural(decision->changes));
        if (decision->price == 0)
            return;
        break;
    case RT_CHANGE_AGAIN:
        fputs("offered again: ", out);
        write_saving(out, decision);
        break;
    case RT_KEEP_UNPAID:
    case RT_CHANGE_PAID:
        if (outcome->policy == RT_THRESHOLD && !decision->offer) {
            write_credit(out, outcome);
            return;
        }
        write_saving(out, decision);
        break;
    }
    fputs("; ", out);
    write_credit(out, outcome);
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
