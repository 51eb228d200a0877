// SPDX-License-Identifier: MIT
#include "userspace/apps/assess/sentences.h"

#include "userspace/base/memory.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* Appends to `*text`, which may be NULL. */
static void PRINTF_LIKE(2) say(char **text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *more;
    if (vasprintf(&more, format, arguments) < 0)
        out_of_memory();
    va_end(arguments);
    char *whole = format_text("%s%s", *text ? *text : "", more);
    free(*text);
    free(more);
    *text = whole;
}

/* "1 link", "1,200 links" */
static struct number_text counted(uint64_t count, const char *noun)
{
    struct number_text result = number_grouped(count);
    size_t length = strlen(result.text);
    snprintf(result.text + length, sizeof result.text - length, " %s%s", noun, plural(count));
    return result;
}

static void describe_subject(struct assessment *assessment)
{
    const struct report *report = assessment->report;
    const struct wiring *wiring = report->wiring;
    char **text = &assessment->subject;
    size_t pairs;
    rt_demand_pairs(report->demand, &pairs);
    say(text, "%s%s ", wiring->routing_based ? "routing-based " : "", wiring->algorithm);
    if (assessment->bare)
        say(text, "tree, k = %u", rt_tree_k(assessment->tree));
    else if (wiring_is_given(wiring))
        say(text, "wiring of %s", counted(assessment->link_count, "link").text);
    else
        say(text, "tree with %s, k = %u", counted(wiring_shortcut_count(wiring), "shortcut").text,
            wiring_usual_k(wiring));
    say(text, ", for %s and %s, weighted by %s", counted(wiring->racks.count, "rack").text,
        counted(pairs, "pair").text, assessment->unit);
    if (report->basis)
        say(text, "; %s", report->basis);
}

static void describe_left_out(struct assessment *assessment)
{
    const struct traffic_split *split = &assessment->report->split;
    rt_weight missing = split->other + split->lost;
    if (missing <= split->between)
        return;
    say(&assessment->left_out, "%s of the traffic that leaves a rack is not in these figures. %s",
        number_percent(share_of(missing, missing + split->between)).text,
        split->other >= split->lost
            ? "It counts as " RACK_OTHER
              ", because one of its ends is in none of these racks. Add the missing prefixes to "
              "--racks; a 0.0.0.0/0 row gives all outside traffic to your border rack."
            : "It counts as " RACK_LOST
              ", because the capture could not tell its racks. See the warnings of the capture.");
}

static void describe_tree_proof(struct assessment *assessment, double room)
{
    const struct report *report = assessment->report;
    char **text = &assessment->verdict;
    if (assessment->proved == RT_BEST_FOR_IDENTIFIERS)
        say(text, "This is the best %ssearch tree for the racks in their present order.",
            report->wiring->routing_based ? "routing-based " : "");
    else if (!report->build.weights_rounded)
        say(text, "Not proved to be the best tree.");
    else if (report->build.rounding_slack == 0)
        say(text, "Not proved to be the best tree. The search scaled and rounded the weights, but "
                  "the cost shown is exact.");
    else
        say(text,
            "Not proved to be the best tree. The search scaled and rounded the weights, which may "
            "have added up to %s to the cost; the cost shown is exact.",
            number_grouped(report->build.rounding_slack).text);

    if (report->renumber_saving > 0)
        say(text,
            " Reordering the racks would save at least %.0f%% of the hops: use --algo renumber.",
            floor(100 * report->renumber_saving));
    else if (assessment->proved == RT_BEST_FOR_IDENTIFIERS)
        say(text, " Reordering them could save up to %.1f%%: try --algo renumber.", room);
    else
        say(text, " No other tree could save more than %.1f%% of the hops.", room);
}

static void describe_wiring_proof(struct assessment *assessment, double room)
{
    const struct report *report = assessment->report;
    char **text = &assessment->verdict;
    say(text, "%s No wiring on these ports could save more than %.1f%% of the hops.",
        assessment->random_cost < report->wiring->cost
            ? "Not the fewest hops: a random graph on the same ports has fewer."
            : "Not proved to be the best wiring.",
        room);
    if (report->keeps_order)
        say(text, " To free the tree's links too, try --algo renumber.");
}

static void describe_proof(struct assessment *assessment)
{
    const struct report *report = assessment->report;
    const struct wiring *wiring = report->wiring;
    char **text = &assessment->verdict;
    double room = ceil(1000 * share_of(wiring->cost - wiring->lower_bound, wiring->cost)) / 10;
    const char *scope = assessment->left_out ? " for the traffic that is counted" : "";
    if (rt_demand_total(report->demand) == 0)
        say(text, "There is no traffic between racks, so every wiring is as good.");
    else if (assessment->proved == RT_BEST_OF_ALL && assessment->bare)
        say(text,
            "This is the best tree%s: none with %u ports a rack has fewer hops, in any order of "
            "the racks.",
            scope, rt_tree_k(assessment->tree) + 1);
    else if (assessment->proved == RT_BEST_OF_ALL)
        say(text, "No wiring on these ports has fewer hops%s.", scope);
    else if (assessment->bare)
        describe_tree_proof(assessment, room);
    else
        describe_wiring_proof(assessment, room);
}

static void describe_ports(struct assessment *assessment)
{
    if (assessment->busiest && !assessment->bare)
        say(&assessment->load, "No wiring on these ports can bring its busiest link below %s.",
            load_text(assessment, assessment->least_busiest).text);
    if (assessment->bare && assessment->link_count > 1)
        say(&assessment->idle, "%s of %s ports are idle (%.0f%%): %s--shortcuts puts them to use.",
            number_grouped(assessment->idle_ports).text, number_grouped(assessment->ports).text,
            100 * share_of(assessment->idle_ports, assessment->ports),
            assessment->report->only_priced ? "optimize " : "");
}

static void say_difference(char **text, rt_weight saving, rt_weight before)
{
    if (saving == 0)
        say(text, "The same hops");
    else
        say(text, "%s %s hops", number_percent(fabs(share_of(saving, before))).text,
            saving > 0 ? "fewer" : "more");
}

static void describe_gain(struct assessment *assessment)
{
    const struct report *report = assessment->report;
    const struct change *change = &assessment->change;
    struct answer *gain = &assessment->gain;
    double hops = mean_hops(assessment, report->wiring->cost);
    if (!report->current) {
        say_difference(&gain->brief, assessment->centroid_cost - report->wiring->cost,
                       assessment->centroid_cost);
        say(&gain->full,
            "Traffic takes %.2f hops on average, against %.2f on the centroid tree, which is built "
            "without looking at it.",
            hops, mean_hops(assessment, assessment->centroid_cost));
        return;
    }
    say_difference(&gain->brief, assessment->saving, assessment->current_cost);
    if (change->added.count + change->removed.count == 0) {
        say(&gain->full, "Keep the current wiring: no link changes.");
        return;
    }
    say(&gain->full, "%s %s and removing %s%s %s %s of the hops",
        report->adopted ? "The last change, adding" : "Adding",
        counted(change->added.count, "link").text, number_grouped(change->removed.count).text,
        report->adopted ? "," : "", assessment->saving < 0 ? "costs another" : "saves",
        number_percent(fabs(share_of(assessment->saving, assessment->current_cost))).text);
    if (change->new_racks > 0)
        say(&gain->full, " among the racks that %s.",
            report->adopted ? "were wired before" : "are wired now");
    else
        say(&gain->full, ": the mean goes from %.2f to %.2f.",
            mean_hops(assessment, assessment->current_cost), hops);
    if (assessment->current_busiest > 0 && assessment->busiest)
        say(&gain->full, " The busiest link goes from %s of the traffic to %s.",
            load_text(assessment, assessment->current_busiest).text,
            load_text(assessment, assessment->busiest->load).text);
}

static void describe_work(struct assessment *assessment)
{
    const struct report *report = assessment->report;
    const struct change *change = &assessment->change;
    struct answer *work = &assessment->work;
    if (!report->current) {
        say(&work->brief, "%s%s", counted(assessment->link_count, "cable").text,
            report->only_priced ? ", as given" : " in all");
        say(&work->full,
            "To see which of yours would move, give your present wiring to %s--current.",
            report->basis ? "" : "optimize ");
        return;
    }
    size_t added = change->added.count, removed = change->removed.count;
    size_t moved = added < removed ? added : removed;
    if (added == removed)
        say(&work->brief, "%s", moved ? counted(moved, "cable").text : "None");
    else
        say(&work->brief, "%s moved, %s %s", number_grouped(moved).text,
            number_grouped(added + removed - 2 * moved).text,
            added > removed ? "added" : "removed");
    size_t before = wiring_link_count(report->current);
    say(&work->full, "Links left in place: %s of %s.", number_grouped(before - removed).text,
        number_grouped(before).text);
    if (change->new_racks)
        say(&work->full, " %s join%s.", counted(change->new_racks, "rack").text,
            change->new_racks == 1 ? "s" : "");
    if (change->leaving_racks)
        say(&work->full, " %s leave%s.", counted(change->leaving_racks, "rack").text,
            change->leaving_racks == 1 ? "s" : "");
    if (change->renumbered_racks)
        say(&work->full, " The identifier changes for %s.",
            counted(change->renumbered_racks, "rack").text);
}

static void describe_risk(struct assessment *assessment)
{
    const struct rt_failure *failure = &assessment->failure;
    struct answer *risk = &assessment->risk;
    char *const *names = assessment->names;
    if (assessment->link_count == 0) {
        say(&risk->brief, "None");
        say(&risk->full, "There is no link to lose.");
    } else if (failure->bridges == assessment->link_count) {
        say(&risk->brief, "Any cut link splits it");
        say(&risk->full, "Losing any one link splits the network in two.");
    } else if (failure->bridges > 0) {
        say(&risk->brief, "%s can split it", counted(failure->bridges, "link").text);
        say(&risk->full, "Losing %s -- %s", names[assessment->bridge.a],
            names[assessment->bridge.b]);
        if (failure->bridges > 1)
            say(&risk->full, ", or one of %s like it,", counted(failure->bridges - 1, "link").text);
        say(&risk->full, " splits the network in two.");
    } else {
        say(&risk->brief, "Survives any cut link");
        say(&risk->full, "Every rack stays connected if any one link is lost.");
    }
    if (failure->link.a == RT_NONE || !assessment->busiest)
        return;
    say(&risk->full, " The worst %sto lose", failure->bridges ? "other link " : "");
    if (failure->untried > 0)
        say(&risk->full, ", of the %s busiest,", number_grouped(failure->tried).text);
    say(&risk->full, " is %s -- %s, which leaves %.3f mean hops.", names[failure->link.a],
        names[failure->link.b], mean_hops(assessment, failure->cost));
}

void put_into_words(struct assessment *assessment)
{
    describe_subject(assessment);
    describe_left_out(assessment);
    describe_proof(assessment);
    describe_ports(assessment);
    describe_gain(assessment);
    describe_work(assessment);
    describe_risk(assessment);
}

void clear_words(struct assessment *assessment)
{
    char *texts[] = {assessment->subject,    assessment->left_out,   assessment->verdict,
                     assessment->load,       assessment->idle,       assessment->gain.brief,
                     assessment->gain.full,  assessment->work.brief, assessment->work.full,
                     assessment->risk.brief, assessment->risk.full};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        free(texts[i]);
}
