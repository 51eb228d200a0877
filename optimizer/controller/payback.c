/* The payback policy. Each horizon has a candidate tree, scored on windows that it has not seen.
 * What it would have saved is its credit, and a change is made once a credit covers its price. */
#include "optimizer/controller/internal.h"
#include "optimizer/controller/join.h"

#include <math.h>

#ifndef T_MARGIN
#define T_MARGIN 0.05
#endif
#ifndef T_SETTLE
#define T_SETTLE 2
#endif
#ifndef T_SETTLE_SAVING
#define T_SETTLE_SAVING 0.02
#endif

/* A tree built for a few windows fits their noise too, so one built for more is always a little
 * better, and would pay for itself some day. Unless alpha is given, only what a candidate saves
 * beyond this share of a window's cost earns credit. */
static const double NOISE_MARGIN = T_MARGIN;

/* The first tree has seen one window. It is looked at again this many windows later, and replaced
 * for the price of the links alone if more windows have shown it to be poor by this share. */
enum { SETTLING_WINDOWS = T_SETTLE };
static const double SETTLING_SAVING = T_SETTLE_SAVING;

/* A candidate is rebuilt once this share of its horizon is new to it. */
static const double STALE_SHARE = 0.125;

static double margin_of(const struct rt_turn *turn)
{
    if (turn->options->alpha_given)
        return 0;
    /* A change to a small part of the tree can save only a small part of the cost. */
    double reach =
        turn->build.limit_changes ? turn->build.max_changes / (double)turn->learned->racks : 1;
    return NOISE_MARGIN * fmin(reach, 1) * turn->cost;
}

static double price_of(const struct rt_turn *turn, const struct rt_tree *tree)
{
    return turn->decision->alpha + turn->options->link_cost * rt_tree_changes(turn->joined, tree);
}

/* Credits a candidate with what it would have saved on the window, and sets `saving` to that. */
static rt_status score(const struct rt_turn *turn, struct rt_candidate *candidate, double *saving)
{
    *saving = 0;
    if (!candidate->tree)
        return RT_OK;
    if (rt_tree_racks(candidate->tree) < turn->learned->racks) {
        struct rt_tree *joined;
        rt_status status = rt_tree_join(candidate->tree, turn->learned->racks, &joined);
        if (status)
            return status;
        rt_tree_free(candidate->tree);
        candidate->tree = joined;
        candidate->unseen = 1;
    }
    double price = price_of(turn, candidate->tree);
    *saving = turn->cost - rt_history_cost(&turn->window, candidate->tree);

    /* One odd window must not pay for a change: a saving that the window before gave no sign of
     * covers half of the price at most. */
    double believed = fmax(price / 2, 4 * candidate->last_saving);
    /* Credit that piled up while an offer was refused would outlive the traffic that earned it. */
    double held = turn->learned->refused ? fmin(candidate->credit, price) : candidate->credit;
    candidate->credit = fmax(0, held + fmin(*saving - margin_of(turn), believed));
    return RT_OK;
}

static rt_status refresh(struct rt_turn *turn, int horizon)
{
    struct rt_candidate *candidate = &turn->learned->candidates[horizon];
    if (!candidate->tree || candidate->unseen >= STALE_SHARE) {
        struct rt_tree *tree;
        rt_status status = rt_history_build(&turn->learned->horizons[horizon], turn->joined,
                                            &turn->build, &tree, &turn->decision->memory_needed);
        if (status)
            return status;
        rt_tree_free(candidate->tree);
        candidate->tree = tree;
        candidate->unseen = 0;
    }
    if (rt_tree_changes(turn->joined, candidate->tree) == 0)
        candidate->credit = 0;
    candidate->last_saving = turn->cost - rt_history_cost(&turn->window, candidate->tree);
    return RT_OK;
}

static void describe(struct rt_turn *turn, int horizon, double saving)
{
    const struct rt_candidate *candidate = &turn->learned->candidates[horizon];
    struct rt_decision *decision = turn->decision;
    decision->half_life = rt_half_lives[horizon];
    decision->changes = rt_tree_changes(turn->joined, candidate->tree);
    decision->saving = saving;
    decision->credit = candidate->credit;
    decision->price = price_of(turn, candidate->tree);
}

/* The horizon whose candidate is nearest to paying; among equals, the one that saved most. */
static int leader(const struct rt_turn *turn, const double savings[RT_HORIZONS])
{
    int best = RT_ALL_HISTORY;
    double best_share = -1;
    for (int i = RT_ALL_HISTORY; i >= 0; i--) {
        const struct rt_candidate *candidate = &turn->learned->candidates[i];
        double share =
            candidate->credit > 0 ? candidate->credit / price_of(turn, candidate->tree) : 0;
        if (share > best_share || (share == best_share && savings[i] > savings[best])) {
            best = i;
            best_share = share;
        }
    }
    return best;
}

static bool first_tree_was_poor(const struct rt_turn *turn, double saving)
{
    const struct rt_learned *learned = turn->learned;
    /* An odd window is no evidence against the tree. */
    double hops = learned->last_costs[0] / learned->last_totals[0];
    double hops_before = learned->last_costs[1] / learned->last_totals[1];
    return saving > SETTLING_SAVING * turn->cost && hops < 1.25 * hops_before;
}

rt_status rt_payback_judge(struct rt_turn *turn)
{
    struct rt_learned *learned = turn->learned;
    struct rt_decision *decision = turn->decision;
    decision->alpha = turn->options->alpha_given ? turn->options->alpha : rt_usual_cost(learned);

    double savings[RT_HORIZONS];
    for (int i = 0; i < RT_HORIZONS; i++) {
        rt_status status = score(turn, &learned->candidates[i], &savings[i]);
        if (!status)
            status = refresh(turn, i);
        if (status)
            return status;
    }

    const struct rt_candidate *all_history = &learned->candidates[RT_ALL_HISTORY];
    if (learned->provisional) {
        describe(turn, RT_ALL_HISTORY, all_history->last_saving);
        learned->settling = turn->options->alpha_given ? 0 : SETTLING_WINDOWS;
        if (decision->changes > 0)
            return rt_turn_offer(turn, all_history->tree, RT_CHANGE_FIRST);
        learned->provisional = false;
        decision->verdict = RT_KEEP_BEST;
        return RT_OK;
    }

    int best = leader(turn, savings);
    describe(turn, best, savings[best]);
    decision->verdict = RT_KEEP_UNPAID;
    bool settled = learned->settling > 0 && --learned->settling == 0;
    if (decision->credit >= decision->price && decision->credit > 0 && decision->saving > 0)
        return rt_turn_offer(turn, learned->candidates[best].tree,
                             learned->refused ? RT_CHANGE_AGAIN : RT_CHANGE_PAID);
    if (settled && first_tree_was_poor(turn, savings[RT_ALL_HISTORY])) {
        describe(turn, RT_ALL_HISTORY, savings[RT_ALL_HISTORY]);
        return rt_turn_offer(turn, all_history->tree, RT_CHANGE_FIRST);
    }
    return RT_OK;
}
