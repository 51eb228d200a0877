// SPDX-License-Identifier: MIT
/* One window's way through a watcher. */
#include "userspace/apps/watch/roster.h"
#include "userspace/apps/watch/view.h"
#include "userspace/apps/watch/watcher.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/topology/steps.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* Far above any count, and far enough below the range of a double for the controller's sums. */
static const double MOST_WEIGHT = 1e200;
/* The report's means fade about as the demand beside them does. */
enum { MEAN_WINDOWS = 12 };
/* The order of the racks is looked at after this many windows, twice as many, and so on. */
enum { FIRST_HINT_WINDOWS = 16 };

static bool too_few_hosts(const struct host_quorum *quorum, const struct window *window)
{
    /* Either the source does not count hosts, or nobody reported. */
    if (window->hosts == 0)
        return window->incomplete;
    double expected = (double)window->hosts + window->hosts_missing;
    return quorum->percent ? 100.0 * window->hosts < quorum->least * expected
                           : window->hosts < quorum->least;
}

/* The controller's `graph`, which has the state's first racks less the first `leaving` of the
 * terms'. */
static struct wiring name_graph(const struct watcher *watcher, const struct rt_wiring *graph,
                                const struct rt_window_terms *terms, size_t leaving)
{
    const struct watch_state *state = watcher->state;
    struct names racks = {0};
    uint32_t *ports = terms->ports ? allocate(state->racks.count, sizeof *ports) : NULL;
    for (uint32_t rack = 0, left = 0; racks.count < rt_wiring_racks(graph); rack++) {
        if (left < leaving && terms->leaving[left] == rack) {
            left++;
            continue;
        }
        if (ports)
            ports[racks.count] = terms->ports[rack];
        names_add(&racks, state->racks.text[rack]);
    }
    struct rt_wiring *copy;
    require_ok(rt_wiring_copy(graph, &copy));
    struct rt_wiring_options options = {.build = &watcher->options->tree.build, .ports = ports};
    struct wiring wiring = wiring_built(&options, &racks, state->weight, copy);
    names_clear(&racks);
    free(ports);
    return wiring;
}

static void name_builder(struct wiring *wiring, const char *algorithm, bool routing_based)
{
    snprintf(wiring->algorithm, sizeof wiring->algorithm, "%s", algorithm);
    wiring->routing_based = routing_based;
}

/* Names what the decision has made: its offer, and at the first window the wiring in force. */
static void name_results(struct watcher *watcher, const struct rt_decision *decision,
                         const struct rt_window_terms *terms, struct wiring *offer)
{
    const struct rt_build_options *build = &watcher->options->tree.build;
    struct wiring *in_force = &watcher->state->in_force;
    if (in_force->racks.count == 0) {
        wiring_clear(in_force);
        *in_force = name_graph(watcher, rt_controller_wiring(watcher->state->controller), terms, 0);
        name_builder(in_force, rt_algorithm_name(RT_CENTROID), false);
    }
    if (decision->verdict == RT_KEEP_BEST)
        name_builder(in_force, rt_algorithm_name(build->algorithm), build->routing_based);
    if (!decision->offer)
        return;
    *offer = name_graph(watcher, decision->offered_wiring, terms, terms->leaving_count);
    if (decision->verdict == RT_CHANGE_NEW_RACKS || decision->verdict == RT_CHANGE_RETIRED)
        name_builder(offer, in_force->algorithm, in_force->routing_based);
}

static int ask_controller(struct watcher *watcher, struct outcome *outcome, bool hold,
                          const struct rt_wiring_options *options, struct wiring *offer)
{
    struct watch_state *state = watcher->state;
    struct rt_demand *demand =
        demand_among(outcome->window, state->weight, &state->racks, &outcome->split);
    /* If all racks are silent, or hosts are missing, it is more likely the counting that stopped.
     */
    int64_t *silence =
        roster_silence_after(state, outcome->window, !hold && outcome->split.between > 0);
    uint32_t *leaving = allocate(state->racks.count, sizeof *leaving);
    struct rt_window_terms terms = {.size = sizeof terms,
                                    .hold = hold,
                                    .ports = options->ports,
                                    .keep = options->keep,
                                    .keep_count = options->keep_count,
                                    .leaving = leaving,
                                    .leaving_count = roster_leaving(watcher, silence, leaving)};
    struct rt_wiring_report report = {.size = sizeof report};
    outcome->decision.size = sizeof outcome->decision;
    rt_status status =
        rt_controller_take(state->controller, demand, &terms, &outcome->decision, &report);
    progress_end(&watcher->options->tree.progress);
    if (status == RT_OK) {
        name_results(watcher, &outcome->decision, &terms, offer);
        free(state->silence);
        state->silence = silence;
        state->silence_count = state->racks.count;
    } else {
        free(silence);
    }
    free(leaving);
    rt_demand_free(demand);
    if (status == RT_CANCELLED)
        return SOURCE_STOPPED;
    return status ? wiring_build_failure(status, options, &state->racks, &report) : 0;
}

/* Gives the controller the outcome's window, and fills in the split, the decision and any offer. */
static int consult(struct watcher *watcher, struct outcome *outcome, bool hold,
                   struct wiring *offer)
{
    struct watch_state *state = watcher->state;
    const struct window *window = outcome->window;
    if (watcher_must_stop(watcher))
        return SOURCE_STOPPED;
    if (window_total(window).of[state->weight] > MOST_WEIGHT)
        return failure("the window at %s weighs more than %g: scale the weights down",
                       number_seconds(window->start).text, MOST_WEIGHT);
    roster_admit(watcher, window);
    struct rt_wiring_options options = {.build = &watcher->options->tree.build};
    int result = state->racks.count == 0 ? 0
                                         : wiring_rules_options(&watcher->rules, &state->racks,
                                                                &state->in_force, &options);
    if (result == 0)
        result = ask_controller(watcher, outcome, hold, &options, offer);
    if (result != 0)
        roster_undo_admission(state);
    return result;
}

static void make_offer(struct watcher *watcher, struct outcome *outcome, struct wiring *offer)
{
    struct watch_state *state = watcher->state;
    outcome->change = change_between(&state->in_force, offer);
    struct rt_demand *recent = price_on_recent_demand(state, offer);
    enum rt_verdict verdict = outcome->decision.verdict;
    if (state->waiting.count == 0 || verdict == RT_CHANGE_FIRST || verdict == RT_CHANGE_PAID) {
        sketch_clear(&state->waiting);
        state->waiting = sketch_of(recent);
    }
    rt_demand_free(recent);
    outcome->rewiring = plan_steps(&state->in_force, offer, &state->waiting);
    outcome->change.rewiring = &outcome->rewiring;
    if (outcome->rewiring.missing_count > 0) {
        char *text = steps_missing_ports(&outcome->rewiring);
        message_warning("the change at %s has no steps: %s",
                        number_seconds(outcome->window->start).text, text);
        free(text);
    }
    if (!watcher->options->hook.command)
        return;
    fflush(stdout);
    outcome->hook = hook_run(&watcher->options->hook, watcher->folder.path, outcome);
    /* The network may have changed, so a crash must have the least time to forget that. */
    watcher->save_due = 0;
}

/* Takes over `offer`. */
static void put_in_force(struct watcher *watcher, enum rt_verdict verdict, struct wiring *offer)
{
    struct watch_state *state = watcher->state;
    require_ok(rt_controller_accept(state->controller));
    wiring_clear(&state->previous);
    state->previous = state->in_force;
    state->in_force = *offer;
    *offer = (struct wiring){0};
    sketch_clear(&state->applied);
    state->applied = state->waiting;
    state->waiting = (struct sketch){0};
    if (verdict == RT_CHANGE_RETIRED)
        roster_close_up(state);
    watcher->changes++;
}

static void remember(struct watch_state *state, const struct outcome *outcome, const char *reason)
{
    const struct window *window = outcome->window;
    state->late_weight = 0;
    double share = 1 / fmin((double)state->bookmark.windows + 1, MEAN_WINDOWS);
    state->within += share * ((double)outcome->split.within - state->within);
    state->other += share * ((double)outcome->split.other - state->other);
    state->lost += share * ((double)outcome->split.lost - state->lost);
    struct timeline_entry entry = {
        .start = window->start,
        .mean_hops = outcome_mean_hops(outcome),
        .credit_share = outcome_credit_share(outcome),
        .links_changed = outcome_changed(outcome) ? outcome->decision.changes : 0,
        .reason = reason,
    };
    state_add_to_timeline(state, entry);
}

static void record(struct watcher *watcher, const struct outcome *outcome)
{
    char *reason = outcome_reason(outcome);
    outcome_write_json(watcher->unsaved.out, outcome, reason);
    if (watcher->options->format == DECISIONS_JSON)
        outcome_write_json(stdout, outcome, reason);
    else
        outcome_write_text(stdout, outcome, reason);
    remember(watcher->state, outcome, reason);
    free(reason);
    watcher->decided++;

    bool changed = outcome_changed(outcome);
    struct watch_outcome metrics = {
        .window = outcome->window,
        .racks = (changed ? outcome->change.to : &watcher->state->in_force)->racks.count,
        .mean_hops = outcome_mean_hops(outcome),
        .credit = outcome->decision.credit,
        .price = outcome->decision.price,
        .changed = changed,
        .links_changed = changed ? outcome->decision.changes : 0,
        .held = outcome->decision.verdict == RT_KEEP_HELD,
        .hook_failed = outcome->decision.offer && !changed,
    };
    watch_metrics_add(&watcher->metrics, &metrics);
}

int watcher_decide(struct watcher *watcher, const struct window *window)
{
    struct watch_state *state = watcher->state;
    bool follows = state->bookmark.windows > 0;
    struct outcome outcome = {
        .window = window,
        .racks = &state->racks,
        .shortcuts = watcher->options->tree.shortcuts,
        .policy = watcher->options->controller.policy,
        .too_few_hosts = too_few_hosts(&watcher->options->quorum, window),
        .late_weight = state->late_weight,
    };
    bool out_of_order = follows && window->start < state->bookmark.last_start;
    if (!follows || window->start < state->bookmark.last_end ||
        __builtin_sub_overflow(window->start, state->bookmark.last_end, &outcome.gap))
        outcome.gap = 0;
    struct wiring offer = {0};
    int result = consult(watcher, &outcome, outcome.too_few_hosts || out_of_order, &offer);
    if (result != 0)
        return result;

    if (outcome.decision.offer)
        make_offer(watcher, &outcome, &offer);
    record(watcher, &outcome);
    rewiring_clear(&outcome.rewiring);
    change_clear(&outcome.change);
    if (outcome_changed(&outcome))
        put_in_force(watcher, outcome.decision.verdict, &offer);
    wiring_clear(&offer);
    if (watcher->decided >= FIRST_HINT_WINDOWS && (watcher->decided & (watcher->decided - 1)) == 0)
        watcher_hint_at_renumber(watcher);
    return 0;
}

int watcher_take_late(struct watcher *watcher, const struct window *window)
{
    struct outcome outcome = {.window = window};
    struct wiring offer = {0};
    int result = consult(watcher, &outcome, true, &offer);
    assert(!offer.graph); /* a held window brings none */
    if (result == 0)
        watcher->state->late_weight += (double)outcome.split.between;
    if (result == 0 && outcome.split.between > 0)
        message_warning("%s %s came late, after the window at %s was decided: they count towards "
                        "later trees, and the next decision notes them",
                        number_grouped(outcome.split.between).text,
                        weight_names[watcher->state->weight], number_seconds(window->start).text);
    return result;
}
