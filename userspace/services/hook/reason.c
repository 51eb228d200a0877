// SPDX-License-Identifier: MIT
/* A decision in the words of an operator. */
#include "userspace/base/memory.h"
#include "userspace/base/message.h"
#include "userspace/base/number.h"
#include "userspace/services/hook/outcome.h"

#include <math.h>

static const char *noun(const struct outcome *outcome)
{
    return outcome->shortcuts ? "wiring" : "tree";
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

static void write_unpaid(FILE *out, const struct outcome *outcome)
{
    const struct rt_decision *decision = &outcome->decision;
    double earned = floor(100 * outcome_credit_share(outcome));
    if (outcome->policy == RT_THRESHOLD) {
        fprintf(out, "the cost since the last rebuild is %.0f%% of alpha", earned);
    } else if (decision->changes == 0 || decision->credit == 0) {
        fprintf(out, "no other %s has done clearly better", noun(outcome));
    } else {
        fprintf(out, "a %s with %u link change%s has saved %.0f%% of its price so far",
                noun(outcome), decision->changes, plural(decision->changes), earned);
        if (earned >= 100)
            fputs(", but saved nothing in this window", out);
        else if (decision->surcharge > decision->price / 10)
            fputs("; the price is up because earlier changes did not last", out);
    }
}

static void write_leaving(FILE *out, const struct change *change)
{
    uint32_t first = 0;
    while (first < change->from->racks.count && change->rack_in_to[first] != RT_NONE)
        first++;
    if (change->leaving_racks == 1)
        fprintf(out, "%s is retired", change->from->racks.text[first]);
    else
        fprintf(out, "%u racks are retired", change->leaving_racks);
}

static void write_cause(FILE *out, const struct outcome *outcome)
{
    const struct change *change = &outcome->change;
    switch (outcome->decision.verdict) {
    case RT_CHANGE_FIRST:
        fprintf(out, "a %s for the traffic so far", noun(outcome));
        break;
    case RT_CHANGE_NEW_RACKS:
        fprintf(out, "%u new rack%s to connect", change->new_racks, plural(change->new_racks));
        break;
    case RT_CHANGE_RETIRED:
        write_leaving(out, change);
        break;
    case RT_CHANGE_REQUIRED:
        fputs("the wiring must fit --ports and --keep", out);
        break;
    case RT_CHANGE_AGAIN:
        fputs("the same change as before", out);
        break;
    default:
        fprintf(out,
                outcome->policy == RT_THRESHOLD ? "the %s is due for a rebuild"
                                                : "a better %s has earned its price",
                noun(outcome));
    }
}

static void write_offer(FILE *out, const struct outcome *outcome)
{
    const struct rt_decision *decision = &outcome->decision;
    const struct change *change = &outcome->change;
    if (!outcome_changed(outcome))
        fprintf(out, "the hook %s, so this waits: ",
                outcome->hook == HOOK_FAILED ? "failed" : "timed out");
    write_cause(out, outcome);
    fprintf(out, "; add %zu link%s", change->added.count, plural(change->added.count));
    if (change->removed.count > 0)
        fprintf(out, " and remove %zu", change->removed.count);
    if (decision->offered_hops > 0 && decision->verdict != RT_CHANGE_NEW_RACKS)
        fprintf(out, " to go from %.2f to %.2f hops", outcome_mean_hops(outcome),
                decision->offered_hops);
    if (decision->windows_to_pay > 0)
        fprintf(out, ", which pays off in %s window%s",
                number_grouped(decision->windows_to_pay).text,
                decision->windows_to_pay == 1 ? "" : "s");
    if (change->renumbered_racks > 0)
        fprintf(out, "; %u identifier%s", change->renumbered_racks,
                change->renumbered_racks == 1 ? " changes" : "s change");
}

char *outcome_reason(const struct outcome *outcome)
{
    struct draft reason;
    FILE *out = draft_begin(&reason);
    enum rt_verdict verdict = outcome->decision.verdict;
    if (outcome->decision.offer)
        write_offer(out, outcome);
    else if (verdict == RT_KEEP_IDLE)
        fputs("no traffic between racks", out);
    else if (verdict == RT_KEEP_HELD)
        write_held(out, outcome);
    else if (verdict == RT_KEEP_BEST)
        fprintf(out, "a rebuild found no better %s", noun(outcome));
    else
        write_unpaid(out, outcome);
    return draft_finish(&reason);
}
