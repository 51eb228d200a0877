// SPDX-License-Identifier: MIT
/* One window: its racks are brought in, a policy judges it, and the offer is described. */
#include "optimizer/controller/internal.h"
#include "optimizer/wiring/relabel.h"

#include <math.h>
#include <stdlib.h>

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

rt_status rt_turn_cost(const struct rt_turn *turn, const struct rt_wiring *wiring,
                       const struct rt_demand *demand, double *cost)
{
    unsigned threads = turn->options->build->threads;
    if (turn->options->wiring->objective == RT_HOPS)
        return rt_wiring_cost_double(wiring, demand, threads, cost);
    size_t count;
    rt_wiring_links(wiring, &count);
    double *loads = calloc(count + 1, sizeof *loads);
    rt_status status = loads ? rt_wiring_loads(wiring, demand, threads, loads) : RT_NO_MEMORY;
    *cost = 0;
    for (size_t i = 0; i < count && !status; i++)
        *cost = fmax(*cost, loads[i]);
    free(loads);
    return status;
}

rt_status rt_turn_score(struct rt_turn *turn, struct rt_candidate *candidate, double *saving)
{
    *saving = 0;
    if (!candidate->wiring)
        return RT_OK;
    candidate->outdated |= rt_wiring_racks(candidate->wiring) < turn->learned->racks;
    double cost = 0;
    rt_status status = rt_turn_fit(turn, NULL, turn->learned->racks, &candidate->wiring);
    if (!status)
        status = rt_turn_cost(turn, candidate->wiring, turn->demand, &cost);
    candidate->outdated |= rt_wiring_changes(turn->joined, candidate->wiring) > turn->budget;
    *saving = turn->cost - cost;
    return status;
}

rt_status rt_turn_offer(struct rt_turn *turn, const struct rt_wiring *wiring,
                        enum rt_verdict verdict)
{
    struct rt_candidate *unapplied = &turn->learned->candidates[RT_UNAPPLIED];
    turn->decision->verdict = verdict;
    turn->learned->unapplied_half_life = turn->decision->half_life;
    rt_status status = rt_wiring_copy(wiring, &turn->offer);
    rt_candidate_clear(unapplied);
    unapplied->credit = turn->decision->credit;
    unapplied->last_saving = turn->cost;
    return status ? status : rt_wiring_copy(turn->offer, &unapplied->wiring);
}

rt_status rt_turn_offer_again(struct rt_turn *turn, double least)
{
    struct rt_candidate *unapplied = &turn->learned->candidates[RT_UNAPPLIED];
    struct rt_decision *decision = turn->decision;
    double saving;
    rt_status status = rt_turn_score(turn, unapplied, &saving);
    if (status || !unapplied->wiring)
        return status;
    bool allowed = rt_wiring_changes(turn->joined, unapplied->wiring) <= turn->budget;
    if (allowed && saving > least) {
        decision->saving = saving;
        decision->credit = unapplied->credit;
        decision->half_life = turn->learned->unapplied_half_life;
        return rt_turn_offer(turn, unapplied->wiring, RT_CHANGE_AGAIN);
    }
    /* It outlives one odd window, but not two. */
    if (unapplied->last_saving == 0)
        rt_candidate_clear(unapplied);
    unapplied->last_saving = 0;
    return RT_OK;
}

static rt_status start_from_centroid(struct rt_turn *turn, const struct rt_demand *window)
{
    struct rt_learned *learned = turn->learned;
    struct rt_build_options centroid = {
        .size = sizeof centroid, .algorithm = RT_CENTROID, .k = turn->options->build->k};
    struct rt_wiring_options options = {.size = sizeof options, .build = &centroid};
    struct rt_wiring *wiring;
    rt_status status = rt_build_wiring(window, &options, &wiring, NULL);
    if (status)
        return status;
    rt_wiring_replace(&learned->wiring, wiring);
    learned->provisional = true;
    return rt_turn_fit(turn, NULL, learned->racks, &learned->wiring);
}

static uint32_t budget_after(uint32_t budget, uint32_t spent)
{
    return budget == RT_NONE ? budget : budget > spent ? budget - spent : 0;
}

/* Brings the window's racks in, and prices its traffic. */
static rt_status begin(struct rt_turn *turn, const struct rt_demand *window)
{
    struct rt_learned *learned = turn->learned;
    const struct rt_build_options *build = turn->options->build;
    learned->racks = rt_demand_racks(window);
    rt_status status = RT_OK;
    if (rt_wiring_racks(learned->wiring) == 0 && learned->racks > 0)
        status = start_from_centroid(turn, window);
    if (!status)
        status = rt_wiring_copy(learned->wiring, &turn->joined);
    if (!status)
        status = rt_turn_fit(turn, NULL, learned->racks, &turn->joined);
    if (!status)
        status = rt_history_of_window(window, &turn->window);
    if (!status)
        status = isfinite(turn->window.total) ? RT_OK : RT_INVALID;
    if (!status)
        status = rt_history_demand(&turn->window, NULL, learned->racks, 1, &turn->demand);
    if (!status)
        status = rt_wiring_cost(turn->joined, window, build->threads, &turn->decision->cost);
    if (!status)
        status = rt_turn_cost(turn, turn->joined, turn->demand, &turn->cost);
    if (status)
        return status;
    turn->mean_hops = (double)turn->decision->cost / turn->window.total;
    turn->budget = budget_after(build->limit_changes ? build->max_changes : RT_NONE,
                                rt_wiring_changes(learned->wiring, turn->joined));
    return isfinite((double)turn->decision->cost) ? RT_OK : RT_INVALID;
}

/* Counts the links that the offer adds and removes, where its racks go by their labels. */
static void count_changes(const struct rt_turn *turn, const struct rt_wiring *from, uint32_t *added,
                          uint32_t *changes)
{
    size_t before, after, shared = 0;
    const struct rt_link *links = rt_wiring_links(from, &before);
    rt_wiring_links(turn->offer, &after);
    for (size_t i = 0, parallel = 0; i < before; i++) {
        struct rt_link link = links[i];
        parallel = i > 0 && link.a == links[i - 1].a && link.b == links[i - 1].b ? parallel + 1 : 0;
        shared += parallel <
                  rt_wiring_links_between(turn->offer, turn->labels[link.a], turn->labels[link.b]);
    }
    *added = (uint32_t)(after - shared);
    *changes = (uint32_t)(before + after - 2 * shared);
}

/* The links that close the gap are chosen without regard to traffic, so as many may move again. */
static rt_status offer_retirement(struct rt_turn *turn)
{
    const struct rt_window_terms *terms = turn->terms;
    const struct rt_build_options *build = turn->options->build;
    struct rt_learned *learned = turn->learned;
    rt_wiring_replace(&turn->offer, NULL);
    rt_candidate_clear(&learned->candidates[RT_UNAPPLIED]);
    turn->decision->verdict = RT_CHANGE_RETIRED;
    uint32_t staying, added, changes;
    rt_status status = rt_labels_without(learned->racks, terms->leaving, terms->leaving_count,
                                         &turn->labels, &staying);
    if (!status)
        status = rt_wiring_without(turn->joined, terms->leaving, terms->leaving_count, build,
                                   &turn->offer);
    if (!status)
        status = rt_turn_fit(turn, turn->labels, staying, &turn->offer);
    if (status)
        return status;
    count_changes(turn, turn->joined, &added, &changes);
    uint32_t budget = budget_after(turn->budget, changes);
    if (turn->options->wiring->shortcuts)
        added = changes; /* ports have come free */
    budget = budget < 2 * added ? budget : 2 * added;
    if (budget < 2 || !rt_algorithm_can(build->algorithm, RT_LIMIT_CHANGES))
        return RT_OK;
    struct rt_wiring *better;
    status = rt_turn_build(turn, &learned->horizons[RT_MEDIUM], turn->offer, turn->labels, budget,
                           &better);
    if (!status)
        rt_wiring_replace(&turn->offer, better);
    return status;
}

static rt_status judge(struct rt_turn *turn)
{
    const struct rt_wiring *in_force = turn->learned->wiring;
    rt_status status = RT_OK;
    turn->decision->verdict = RT_KEEP_IDLE;
    if (turn->window.total > 0 && !(status = rt_learn_window(turn)))
        status = policies[turn->options->policy].judge(turn);
    if (!status && turn->terms->leaving_count > 0)
        return offer_retirement(turn);
    if (status || turn->offer || rt_wiring_changes(in_force, turn->joined) == 0)
        return status;
    bool grown = turn->learned->racks > rt_wiring_racks(in_force);
    turn->decision->verdict = grown ? RT_CHANGE_NEW_RACKS : RT_CHANGE_REQUIRED;
    return rt_wiring_copy(turn->joined, &turn->offer);
}

/* Says what the offer changes, and what that buys on this window. */
static rt_status describe_offer(struct rt_turn *turn)
{
    struct rt_decision *decision = turn->decision;
    const struct rt_controller_options *options = turn->options;
    decision->offered_wiring = turn->offer;
    decision->offer = rt_wiring_tree(turn->offer);
    uint32_t added;
    if (turn->labels)
        count_changes(turn, turn->learned->wiring, &added, &decision->changes);
    else
        decision->changes = rt_wiring_changes(turn->learned->wiring, turn->offer);

    struct rt_demand *demand;
    rt_status status =
        rt_history_demand(&turn->window, turn->labels, rt_wiring_racks(turn->offer), 1, &demand);
    if (status)
        return status;
    double hops = 0, cost = 0, total = rt_demand_total_double(demand);
    status = rt_wiring_cost_double(turn->offer, demand, options->build->threads, &hops);
    if (!status)
        status = rt_turn_cost(turn, turn->offer, demand, &cost);
    rt_demand_free(demand);
    decision->offered_hops = total > 0 ? hops / total : 0;
    double links = options->policy == RT_PAYBACK ? options->link_cost * decision->changes : 0;
    if (cost < turn->cost && !turn->labels)
        decision->windows_to_pay = fmax(1, ceil((decision->alpha + links) / (turn->cost - cost)));
    return status;
}

rt_status rt_turn_take(struct rt_turn *turn, const struct rt_demand *window)
{
    rt_status status = begin(turn, window);
    if (!status && turn->terms->hold) {
        turn->decision->verdict = RT_KEEP_HELD;
        status = turn->window.total > 0 ? rt_learn_held_window(turn) : RT_OK;
    } else if (!status) {
        status = judge(turn);
        /* True until rt_controller_accept says otherwise. An empty window withdraws nothing. */
        turn->learned->unapplied =
            turn->offer || (turn->learned->unapplied && turn->window.total == 0);
    }
    if (!status && turn->offer)
        status = describe_offer(turn);
    rt_history_clear(&turn->window);
    rt_demand_free(turn->demand);
    rt_wiring_free(turn->joined);
    return status;
}
