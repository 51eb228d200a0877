// SPDX-License-Identifier: MIT
/* One window's way through a watcher. */
#include "userspace/apps/watch/view.h"
#include "userspace/apps/watch/watcher.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"

#include <math.h>
#include <stdlib.h>

/* Far above any count, and far enough below the range of a double for the controller's sums. */
static const double MOST_WEIGHT = 1e200;
/* The report's means fade about as the demand beside them does. */
enum { MEAN_WINDOWS = 12 };

static bool too_few_hosts(const struct host_quorum *quorum, const struct window *window)
{
    /* Either the source does not count hosts, or nobody reported. */
    if (window->hosts == 0)
        return window->incomplete;
    double expected = (double)window->hosts + window->hosts_missing;
    return quorum->percent ? 100.0 * window->hosts < quorum->least * expected
                           : window->hosts < quorum->least;
}

/* The racks of a window that the controller did not take must not be saved. */
static void forget_new_racks(struct watch_state *state)
{
    struct names kept = {0};
    for (uint32_t rack = 0; rack < rt_controller_racks(state->controller); rack++)
        names_add(&kept, state->racks.text[rack]);
    names_clear(&state->racks);
    state->racks = kept;
}

static int explain_failure(struct watcher *watcher, rt_status status, const struct outcome *outcome)
{
    if (status == RT_CANCELLED)
        return SOURCE_STOPPED;
    struct rt_build_report report = {.memory_needed = outcome->decision.memory_needed};
    return tree_build_failure(status, &watcher->options->tree.build, watcher->state->racks.count,
                              &report);
}

/* Gives the controller the outcome's window, and fills in the split and the decision. */
static int consult(struct watcher *watcher, struct outcome *outcome, bool hold)
{
    struct watch_state *state = watcher->state;
    const struct window *window = outcome->window;
    if (watcher_must_stop(watcher))
        return SOURCE_STOPPED;
    if (window_total(window).of[state->weight] > MOST_WEIGHT)
        return failure("the window at %s weighs more than %g: scale the weights down",
                       number_seconds(window->start).text, MOST_WEIGHT);
    /* Listed and seen racks are numbered together, so that a first window has them in order. */
    struct names racks = {0};
    names_add_all(&racks, rack_map_racks(watcher->map));
    names_add_all(&racks, &window->racks);
    racks_extend(&state->racks, &racks);
    names_clear(&racks);

    struct rt_demand *demand =
        demand_of_window(window, state->weight, &state->racks, &outcome->split);
    outcome->decision.size = sizeof outcome->decision;
    rt_status status = (hold ? rt_controller_hold : rt_controller_decide)(state->controller, demand,
                                                                          &outcome->decision);
    rt_demand_free(demand);
    progress_end(&watcher->options->tree.progress);
    if (status != RT_OK) {
        int result = explain_failure(watcher, status, outcome);
        forget_new_racks(state);
        return result;
    }
    return 0;
}

static void name_builder(const struct watcher *watcher, const struct outcome *outcome,
                         char algorithm[static 32], bool *routing_based)
{
    const struct rt_build_options *build = &watcher->options->tree.build;
    if (outcome->decision.verdict == RT_CHANGE_NEW_RACKS)
        return;
    snprintf(algorithm, 32, "%s", rt_algorithm_name(build->algorithm));
    *routing_based = build->routing_based;
}

static void run_hook(struct watcher *watcher, struct outcome *outcome, struct wiring *offer)
{
    rt_demand_free(price_on_recent_demand(watcher->state, offer));
    name_builder(watcher, outcome, offer->algorithm, &offer->routing_based);
    fflush(stdout);
    outcome->hook = hook_run(&watcher->options->hook, watcher->folder.path, outcome);
    /* The network may have changed, so a crash must have the least time to forget that. */
    watcher->save_due = 0;
}

static void put_in_force(struct watcher *watcher, const struct outcome *outcome)
{
    struct watch_state *state = watcher->state;
    rt_tree_free(state->previous);
    require_ok(rt_tree_copy(wiring_tree(outcome->change.from), &state->previous));
    require_ok(rt_controller_accept(state->controller));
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
        .racks = rt_tree_racks(changed ? outcome->decision.offer
                                       : rt_controller_tree(watcher->state->controller)),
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
        .policy = watcher->options->controller.policy,
        .too_few_hosts = too_few_hosts(&watcher->options->quorum, window),
        .late_weight = state->late_weight,
    };
    bool out_of_order = follows && window->start < state->bookmark.last_start;
    if (!follows || window->start < state->bookmark.last_end ||
        __builtin_sub_overflow(window->start, state->bookmark.last_end, &outcome.gap))
        outcome.gap = 0;
    int result = consult(watcher, &outcome, outcome.too_few_hosts || out_of_order);
    if (result != 0)
        return result;

    struct wiring before = {0}, offer = {0};
    if (outcome.decision.offer) {
        before = wiring_of_state(state, rt_controller_tree(state->controller));
        offer = wiring_of_state(state, outcome.decision.offer);
        outcome.change = change_between(&before, &offer);
        if (watcher->options->hook.command)
            run_hook(watcher, &outcome, &offer);
    }
    record(watcher, &outcome);
    if (outcome_changed(&outcome) || outcome.decision.verdict == RT_KEEP_BEST)
        name_builder(watcher, &outcome, state->algorithm, &state->routing_based);
    if (outcome_changed(&outcome))
        put_in_force(watcher, &outcome);
    change_clear(&outcome.change);
    wiring_clear(&before);
    wiring_clear(&offer);
    return 0;
}

int watcher_take_late(struct watcher *watcher, const struct window *window)
{
    struct outcome outcome = {.window = window};
    int result = consult(watcher, &outcome, true);
    if (result == 0)
        watcher->state->late_weight += (double)outcome.split.between;
    if (result == 0 && outcome.split.between > 0)
        message_warning("%s %s came late, after the window at %s was decided: they count towards "
                        "later trees, and the next decision notes them",
                        number_grouped(outcome.split.between).text,
                        weight_names[watcher->state->weight], number_seconds(window->start).text);
    return result;
}
