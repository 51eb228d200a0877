// SPDX-License-Identifier: MIT
#include "optimizer/controller/internal.h"
#include "optimizer/controller/join.h"
#include "optimizer/sized.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    rt_status (*judge)(struct rt_turn *turn);
} policies[] = {
    [RT_PAYBACK] = {"payback", rt_payback_judge},
    [RT_THRESHOLD] = {"threshold", rt_threshold_judge},
};

const char *rt_policy_name(enum rt_policy policy)
{
    return (size_t)policy < sizeof policies / sizeof policies[0] ? policies[policy].name : NULL;
}

static bool is_price(double price)
{
    return isfinite(price) && price >= 0;
}

static rt_status take_options(struct rt_controller *controller,
                              const struct rt_controller_options *given)
{
    struct rt_controller_options *options = &controller->options;
    struct rt_build_options *build = &controller->build;
    if (!rt_sized_read(options, sizeof *options, given) || !options->build ||
        !rt_sized_read(build, sizeof *build, options->build))
        return RT_INVALID;
    options->build = build;
    if (!options->link_cost_given)
        options->link_cost = 1;

    bool valid = rt_policy_name(options->policy) && rt_algorithm_name(build->algorithm) &&
                 is_price(options->alpha) && is_price(options->link_cost) && build->k >= RT_MIN_K &&
                 build->k <= RT_MAX_K;
    return valid ? RT_OK : RT_INVALID;
}

/* The first tree in force. `current` may have been made for a smaller k. */
static rt_status first_tree(const struct rt_tree *current, unsigned k, struct rt_tree **tree)
{
    uint32_t racks = current ? rt_tree_racks(current) : 0;
    uint32_t *parents = calloc(2 * (size_t)racks + 1, sizeof *parents);
    if (!parents)
        return RT_NO_MEMORY;
    for (uint32_t rack = 0; rack < racks; rack++) {
        parents[rack] = rt_tree_parent(current, rack);
        parents[racks + rack] = rt_tree_identifier(current, rack);
    }
    rt_status status = rt_tree_new(racks, k, parents, parents + racks, tree);
    free(parents);
    return status;
}

rt_status rt_controller_new(const struct rt_controller_options *options,
                            struct rt_controller **controller)
{
    struct rt_controller *made = calloc(1, sizeof *made);
    if (!made)
        return RT_NO_MEMORY;
    rt_status status = take_options(made, options);
    if (!status)
        status = first_tree(made->build.current, made->build.k, &made->learned.tree);
    if (status) {
        free(made);
        return status;
    }
    made->learned.racks = rt_tree_racks(made->learned.tree);
    made->learned.provisional = made->learned.racks == 0;
    made->build.current = NULL;
    *controller = made;
    return RT_OK;
}

void rt_controller_free(struct rt_controller *controller)
{
    if (!controller)
        return;
    rt_learned_clear(&controller->learned);
    rt_tree_free(controller->offer);
    free(controller);
}

rt_status rt_turn_offer(struct rt_turn *turn, const struct rt_tree *tree, enum rt_verdict verdict)
{
    turn->decision->verdict = verdict;
    turn->decision->changes = rt_tree_changes(turn->learned->tree, tree);
    return rt_tree_copy(tree, &turn->offer);
}

static rt_status start_from_centroid(struct rt_learned *learned, const struct rt_demand *window)
{
    struct rt_build_options options = {
        .size = sizeof options, .algorithm = RT_CENTROID, .k = rt_tree_k(learned->tree)};
    struct rt_tree *centroid;
    rt_status status = rt_build(window, &options, &centroid, NULL);
    if (!status) {
        rt_tree_free(learned->tree);
        learned->tree = centroid;
    }
    return status;
}

/* Brings the window's racks in, and prices its traffic. */
static rt_status begin_turn(struct rt_turn *turn, const struct rt_demand *window)
{
    struct rt_learned *learned = turn->learned;
    learned->racks = rt_demand_racks(window);
    rt_status status = RT_OK;
    if (rt_tree_racks(learned->tree) == 0 && learned->racks > 0)
        status = start_from_centroid(learned, window);
    if (!status)
        status = rt_tree_join(learned->tree, learned->racks, &turn->joined);
    if (!status)
        status = rt_history_of_window(window, &turn->window);
    if (status)
        return status;

    turn->decision->cost = rt_tree_cost(turn->joined, window);
    turn->cost = rt_history_cost(&turn->window, turn->joined);
    /* The links of new racks come out of the budget. */
    uint32_t joining = learned->racks - rt_tree_racks(learned->tree);
    turn->build.max_changes -=
        joining < turn->build.max_changes ? joining : turn->build.max_changes;
    return isfinite(turn->cost) ? RT_OK : RT_INVALID;
}

static rt_status judge(struct rt_turn *turn)
{
    rt_status status = RT_OK;
    turn->decision->verdict = RT_KEEP_IDLE;
    if (turn->window.total > 0) {
        status = rt_learn_window(turn);
        if (!status)
            status = policies[turn->options->policy].judge(turn);
        /* True until rt_controller_accept says otherwise. */
        turn->learned->refused = turn->offer != NULL;
    }
    if (!status && !turn->offer && turn->learned->racks > rt_tree_racks(turn->learned->tree))
        status = rt_turn_offer(turn, turn->joined, RT_CHANGE_NEW_RACKS);
    return status;
}

static rt_status hold(struct rt_turn *turn)
{
    turn->decision->verdict = RT_KEEP_HELD;
    return turn->window.total > 0 ? rt_learn_held_window(turn) : RT_OK;
}

static rt_status take_window(struct rt_controller *controller, const struct rt_demand *window,
                             rt_status (*treat)(struct rt_turn *turn), struct rt_decision *result)
{
    if (rt_demand_racks(window) < controller->learned.racks)
        return RT_INVALID;
    struct rt_learned learned;
    rt_status status = rt_learned_copy(&controller->learned, &learned);
    if (status)
        return status;

    struct rt_decision decision = {0};
    struct rt_turn turn = {.options = &controller->options,
                           .build = controller->build,
                           .learned = &learned,
                           .decision = &decision};
    status = begin_turn(&turn, window);
    if (!status)
        status = treat(&turn);
    double offer_mean_hops = learned.last_mean_hops;
    if (turn.offer && turn.window.total > 0)
        offer_mean_hops = rt_history_cost(&turn.window, turn.offer) / turn.window.total;
    rt_history_clear(&turn.window);
    rt_tree_free(turn.joined);

    if (status) {
        rt_learned_clear(&learned);
        decision = (struct rt_decision){.memory_needed = decision.memory_needed};
    } else {
        rt_learned_clear(&controller->learned);
        rt_tree_free(controller->offer);
        controller->learned = learned;
        decision.offer = controller->offer = turn.offer;
        controller->offer_verdict = decision.verdict;
        controller->offer_mean_hops = offer_mean_hops;
    }
    if (!status || status == RT_TOO_LARGE)
        rt_sized_write(result, &decision, sizeof decision);
    return status;
}

rt_status rt_controller_decide(struct rt_controller *controller, const struct rt_demand *window,
                               struct rt_decision *decision)
{
    return take_window(controller, window, judge, decision);
}

rt_status rt_controller_hold(struct rt_controller *controller, const struct rt_demand *window,
                             struct rt_decision *decision)
{
    return take_window(controller, window, hold, decision);
}

rt_status rt_controller_accept(struct rt_controller *controller)
{
    if (!controller->offer)
        return RT_INVALID;
    struct rt_learned *learned = &controller->learned;
    struct rt_tree *tree;
    /* A copy, because the caller's offer stays valid until the next window. */
    rt_status status = rt_tree_copy(controller->offer, &tree);
    if (status)
        return status;
    rt_tree_free(learned->tree);
    learned->tree = tree;
    learned->last_mean_hops = controller->offer_mean_hops;
    if (controller->offer_verdict != RT_CHANGE_NEW_RACKS) {
        if (!learned->provisional)
            learned->settling = 0;
        learned->provisional = false;
        rt_learned_clear_credit(learned);
    }
    return RT_OK;
}

const struct rt_tree *rt_controller_tree(const struct rt_controller *controller)
{
    return controller->learned.tree;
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
    struct rt_demand *mean = NULL;
    rt_status status = rt_demand_new(racks, &mean);
    for (size_t i = 0; i < recent->count && !status; i++) {
        const struct rt_history_pair *pair = &recent->pairs[i];
        if (pair->b < racks)
            status =
                rt_demand_add(mean, pair->a, pair->b, pair->weight * (mean_total / recent->total));
    }
    if (status)
        rt_demand_free(mean);
    else
        *demand = mean;
    return status;
}
