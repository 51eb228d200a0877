// SPDX-License-Identifier: MIT
/* The controller's public calls. */
#include "optimizer/controller/internal.h"
#include "optimizer/controller/join.h"
#include "optimizer/sized.h"

#include <math.h>
#include <stdlib.h>

static bool is_price(double price)
{
    return isfinite(price) && price >= 0;
}

static rt_status take_options(struct rt_controller *controller,
                              const struct rt_controller_options *given)
{
    struct rt_controller_options *options = &controller->options;
    struct rt_build_options *build = &controller->build;
    struct rt_wiring_options *wiring = &controller->wiring;
    wiring->size = sizeof *wiring;
    if (!rt_sized_read(options, sizeof *options, given) || !options->build ||
        !rt_sized_read(build, sizeof *build, options->build) ||
        (options->wiring && !rt_sized_read(wiring, sizeof *wiring, options->wiring)))
        return RT_INVALID;
    options->build = wiring->build = build;
    options->wiring = wiring;
    if (!options->link_cost_given)
        options->link_cost = 1;

    bool valid = rt_policy_name(options->policy) && rt_algorithm_name(build->algorithm) &&
                 is_price(options->alpha) && is_price(options->link_cost) && build->k >= RT_MIN_K &&
                 build->k <= RT_MAX_K && rt_objective_name(wiring->objective) &&
                 (wiring->shortcuts || wiring->objective == RT_HOPS);
    return valid ? RT_OK : RT_INVALID;
}

/* A bare tree may have been made for a smaller k. */
static rt_status first_wiring(const struct rt_wiring_options *options, struct rt_wiring **wiring)
{
    size_t shortcuts = 0;
    if (options->current)
        rt_wiring_shortcuts(options->current, &shortcuts);
    if (shortcuts > 0 || (options->current && options->shortcuts &&
                          rt_tree_k(rt_wiring_tree(options->current)) > options->build->k))
        return rt_wiring_copy(options->current, wiring);
    const struct rt_tree *tree =
        options->current ? rt_wiring_tree(options->current) : options->build->current;
    return rt_join_racks(tree, tree ? rt_tree_racks(tree) : 0, options->build->k, wiring);
}

rt_status rt_controller_new(const struct rt_controller_options *options,
                            struct rt_controller **controller)
{
    struct rt_controller *made = calloc(1, sizeof *made);
    if (!made)
        return RT_NO_MEMORY;
    rt_status status = take_options(made, options);
    if (!status)
        status = first_wiring(&made->wiring, &made->learned.wiring);
    if (status) {
        free(made);
        return status;
    }
    made->learned.racks = rt_wiring_racks(made->learned.wiring);
    made->learned.provisional = made->learned.racks == 0;
    made->build.current = NULL;
    made->wiring.current = NULL;
    *controller = made;
    return RT_OK;
}

void rt_controller_free(struct rt_controller *controller)
{
    if (!controller)
        return;
    rt_learned_clear(&controller->learned);
    rt_wiring_free(controller->offer);
    free(controller->labels);
    free(controller);
}

static bool terms_are_valid(const struct rt_window_terms *terms, uint32_t racks, bool shortcuts)
{
    if ((terms->keep_count > 0 && !terms->keep) || (terms->leaving_count > 0 && !terms->leaving) ||
        (!shortcuts && (terms->ports || terms->keep_count > 0)))
        return false;
    for (size_t i = 0; i < terms->keep_count; i++)
        if (terms->keep[i].a >= racks || terms->keep[i].b >= racks)
            return false;
    return true;
}

rt_status rt_controller_take(struct rt_controller *controller, const struct rt_demand *window,
                             const struct rt_window_terms *terms, struct rt_decision *decision,
                             struct rt_wiring_report *report)
{
    struct rt_window_terms known = {0};
    uint32_t racks = rt_demand_racks(window);
    if (racks < controller->learned.racks ||
        (terms && !rt_sized_read(&known, sizeof known, terms)) ||
        !terms_are_valid(&known, racks, controller->wiring.shortcuts))
        return RT_INVALID;
    struct rt_learned learned;
    rt_status status = rt_learned_copy(&controller->learned, &learned);
    if (status)
        return status;

    struct rt_decision made = {0};
    struct rt_wiring_report fault = {
        .size = sizeof fault, .rack = RT_NONE, .link = {RT_NONE, RT_NONE}};
    struct rt_turn turn = {.options = &controller->options,
                           .terms = &known,
                           .learned = &learned,
                           .decision = &made,
                           .report = &fault};
    status = rt_turn_take(&turn, window);
    if (status) {
        rt_learned_clear(&learned);
        rt_wiring_free(turn.offer);
        free(turn.labels);
        made = (struct rt_decision){.memory_needed = fault.memory_needed};
    } else {
        rt_learned_clear(&controller->learned);
        controller->learned = learned;
        rt_wiring_replace(&controller->offer, turn.offer);
        free(controller->labels);
        controller->labels = turn.labels;
        controller->decision = made;
    }
    if (!status || status == RT_TOO_LARGE)
        rt_sized_write(decision, &made, sizeof made);
    if (status && report)
        rt_sized_write(report, &fault, sizeof fault);
    return status;
}

rt_status rt_controller_decide(struct rt_controller *controller, const struct rt_demand *window,
                               struct rt_decision *decision)
{
    return rt_controller_take(controller, window, NULL, decision, NULL);
}

rt_status rt_controller_hold(struct rt_controller *controller, const struct rt_demand *window,
                             struct rt_decision *decision)
{
    struct rt_window_terms terms = {.size = sizeof terms, .hold = true};
    return rt_controller_take(controller, window, &terms, decision, NULL);
}

rt_status rt_controller_accept(struct rt_controller *controller)
{
    if (!controller->offer)
        return RT_INVALID;
    struct rt_learned *learned = &controller->learned;
    const struct rt_decision *decision = &controller->decision;
    struct rt_wiring *wiring;
    /* A copy, because the caller's offer stays valid until the next window. */
    rt_status status = rt_wiring_copy(controller->offer, &wiring);
    if (status)
        return status;
    rt_wiring_replace(&learned->wiring, wiring);
    if (!learned->unapplied)
        return RT_OK;
    learned->unapplied = false;
    if (decision->offered_hops > 0)
        learned->last_mean_hops = decision->offered_hops;
    if (decision->verdict == RT_CHANGE_RETIRED) {
        rt_learned_close_up(learned, controller->labels);
    } else if (decision->verdict != RT_CHANGE_NEW_RACKS &&
               decision->verdict != RT_CHANGE_REQUIRED) {
        rt_payback_note_change(learned, decision->half_life, controller->build.limit_changes);
        rt_learned_clear_credit(learned);
    }
    return RT_OK;
}

bool rt_controller_has_unapplied(const struct rt_controller *controller)
{
    return controller->learned.unapplied;
}

const struct rt_wiring *rt_controller_wiring(const struct rt_controller *controller)
{
    return controller->learned.wiring;
}

const struct rt_tree *rt_controller_tree(const struct rt_controller *controller)
{
    return rt_wiring_tree(controller->learned.wiring);
}

uint32_t rt_controller_racks(const struct rt_controller *controller)
{
    return controller->learned.racks;
}

rt_status rt_controller_demand(const struct rt_controller *controller, uint32_t racks,
                               struct rt_demand **demand)
{
    const struct rt_learned *learned = &controller->learned;
    /* A longer horizon would still be mostly the old pattern when a shift has just been followed.
     */
    const struct rt_history *recent = &learned->horizons[RT_SHORT];
    double mean_total = learned->horizons[RT_MEDIUM].total / fmax(1, learned->medium_windows);
    return rt_history_demand(recent, NULL, racks, mean_total / recent->total, demand);
}

rt_status rt_controller_history(const struct rt_controller *controller, struct rt_demand **demand)
{
    const struct rt_learned *learned = &controller->learned;
    return rt_history_demand(&learned->horizons[RT_ALL_HISTORY], NULL, learned->racks, 1, demand);
}
