// SPDX-License-Identifier: MIT
/* The payback policy. Each horizon has a candidate tree, scored on windows that it has not seen.
 * What it would have saved is its credit, and a change is made once a credit covers its price. */
#include "optimizer/controller/internal.h"
#include "optimizer/controller/join.h"

#include <math.h>

/* A tree built for a few windows fits their noise too, so one built for more is always a little
 * better, and would pay for itself some day. Unless alpha is given, a candidate must save this
 * share of a window's cost to earn credit; a saving of CLEAR_MARGINS times that counts in full. */
static const double LEAST_MARGIN = 0.05, CLEAR_MARGINS = 4;
/* Where two candidates' savings differ much from window to window, the margin widens with them. */
static const double MARGIN_PER_JITTER = 3, MOST_JITTER = 0.06;

/* The first tree has seen one window. It is looked at again this many windows later, and replaced
 * at once if by then another saves this share of the cost, and would soon cover its links. */
enum { SETTLING_WINDOWS = 2, SOON_WINDOWS = 10 };
static const double SETTLING_SAVING = 0.03;

/* A candidate is rebuilt once this share of its horizon is new to it. */
static const double STALE_SHARE = 0.125;

static double beyond_noise(const struct rt_turn *turn, double saving)
{
    if (turn->options->alpha_given)
        return saving;
    double margin = fmax(LEAST_MARGIN, MARGIN_PER_JITTER * turn->learned->jitter) * turn->cost;
    /* A change to a small part of the tree can save only a small part of the cost. */
    if (turn->build.limit_changes)
        margin *= fmin(1, turn->build.max_changes / (double)turn->learned->racks);
    if (saving <= margin)
        return saving - margin;
    return fmin(saving, (saving - margin) * CLEAR_MARGINS / (CLEAR_MARGINS - 1));
}

static double price_of(const struct rt_turn *turn, const struct rt_tree *tree)
{
    return turn->decision->alpha + turn->options->link_cost * rt_tree_changes(turn->joined, tree);
}

/* Sets `saving` to what a candidate would have saved on the window. */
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
    *saving = turn->cost - rt_history_cost(&turn->window, candidate->tree);
    return RT_OK;
}

static void credit(const struct rt_turn *turn, struct rt_candidate *candidate, double saving)
{
    if (!candidate->tree)
        return;
    double price = price_of(turn, candidate->tree);
    /* One odd window must not pay for a change: a saving that the window before gave no sign of
     * covers half of the price at most. */
    double believed = fmax(price / 2, RT_BURST_LIMIT * candidate->last_saving);
    /* Credit that piled up while an offer was refused would outlive the traffic that earned it. */
    double held = turn->learned->refused ? fmin(candidate->credit, price) : candidate->credit;
    candidate->credit = fmax(0, held + fmin(beyond_noise(turn, saving), believed));
}

static rt_status refresh(struct rt_turn *turn, int horizon)
{
    struct rt_candidate *candidate = &turn->learned->candidates[horizon];
    if (!candidate->tree || candidate->unseen >= STALE_SHARE) {
        struct rt_tree *tree;
        /* After one window the horizons are the same, and a build can take minutes. */
        rt_status status =
            turn->learned->windows == 1 && horizon > 0
                ? rt_tree_copy(turn->learned->candidates[0].tree, &tree)
                : rt_history_build(&turn->learned->horizons[horizon], turn->joined, &turn->build,
                                   &tree, &turn->decision->memory_needed);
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

static rt_status update_candidates(struct rt_turn *turn, double savings[RT_HORIZONS])
{
    struct rt_learned *learned = turn->learned;
    double best_saving = 0;
    for (int i = 0; i < RT_HORIZONS; i++) {
        rt_status status = score(turn, &learned->candidates[i], &savings[i]);
        if (status)
            return status;
        best_saving = fmax(best_saving, savings[i]);
    }
    /* What a poor tree wastes must not raise the price of replacing it. */
    double usual_cost = rt_learn_cost(learned, turn->cost - best_saving);
    turn->decision->alpha = turn->options->alpha_given ? turn->options->alpha : usual_cost;

    double jitter = fmin(fabs(savings[RT_SHORT] - savings[RT_MEDIUM]) / turn->cost, MOST_JITTER);
    learned->jitter += (jitter - learned->jitter) / learned->medium_windows;

    rt_status status = RT_OK;
    for (int i = 0; i < RT_HORIZONS && !status; i++) {
        credit(turn, &learned->candidates[i], savings[i]);
        status = refresh(turn, i);
    }
    return status;
}

/* Makes the decision speak of a horizon's candidate, and returns that. */
static const struct rt_tree *describe(struct rt_turn *turn, int horizon, double saving)
{
    const struct rt_candidate *candidate = &turn->learned->candidates[horizon];
    struct rt_decision *decision = turn->decision;
    decision->half_life = rt_half_lives[horizon];
    decision->changes = rt_tree_changes(turn->joined, candidate->tree);
    decision->saving = saving;
    decision->credit = candidate->credit;
    decision->price = price_of(turn, candidate->tree);
    return candidate->tree;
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

/* A credit that has paid shows the tree in force to be poor, not its own candidate to be the best:
 * just after a shift it may owe much to luck. One that did clearly better on this window takes it.
 */
static int best_buy(struct rt_turn *turn, int paid, const double savings[RT_HORIZONS])
{
    struct rt_candidate *candidates = turn->learned->candidates;
    double credit = candidates[paid].credit;
    int best = paid;
    for (int i = 0; i < RT_HORIZONS; i++)
        if (savings[i] > savings[best] + LEAST_MARGIN * turn->cost && !turn->surprising &&
            credit >= price_of(turn, candidates[i].tree) &&
            rt_tree_changes(turn->joined, candidates[i].tree) > 0)
            best = i;
    candidates[best].credit = fmax(candidates[best].credit, credit);
    return best;
}

static rt_status adopt_first_tree(struct rt_turn *turn)
{
    struct rt_learned *learned = turn->learned;
    const struct rt_tree *tree =
        describe(turn, RT_ALL_HISTORY, learned->candidates[RT_ALL_HISTORY].last_saving);
    learned->settling = turn->options->alpha_given ? 0 : SETTLING_WINDOWS;
    if (turn->decision->changes > 0)
        return rt_turn_offer(turn, tree, RT_CHANGE_FIRST);
    learned->provisional = false;
    turn->decision->verdict = RT_KEEP_BEST;
    return RT_OK;
}

static bool first_tree_was_poor(const struct rt_turn *turn, double saving)
{
    const struct rt_tree *better = turn->learned->candidates[RT_ALL_HISTORY].tree;
    uint32_t changes = rt_tree_changes(turn->joined, better);
    if (turn->learned->refused)
        return changes > 0 && saving > 0;
    return changes > 0 && !turn->surprising && saving > SETTLING_SAVING * turn->cost &&
           SOON_WINDOWS * saving >= turn->options->link_cost * changes;
}

rt_status rt_payback_judge(struct rt_turn *turn)
{
    struct rt_learned *learned = turn->learned;
    struct rt_decision *decision = turn->decision;
    double savings[RT_HORIZONS];
    rt_status status = update_candidates(turn, savings);
    if (status)
        return status;
    if (learned->provisional)
        return adopt_first_tree(turn);

    int best = leader(turn, savings);
    if (learned->candidates[best].credit >= price_of(turn, learned->candidates[best].tree) &&
        savings[best] > 0)
        best = best_buy(turn, best, savings);
    const struct rt_tree *tree = describe(turn, best, savings[best]);
    decision->verdict = RT_KEEP_UNPAID;
    bool settled = learned->settling > 0 && --learned->settling == 0;
    bool paid = decision->credit >= decision->price && decision->saving > 0;
    bool still_wanted = learned->refused && beyond_noise(turn, decision->saving) > 0;
    if ((paid || still_wanted) && decision->credit > 0)
        return rt_turn_offer(turn, tree, learned->refused ? RT_CHANGE_AGAIN : RT_CHANGE_PAID);
    if (settled && first_tree_was_poor(turn, savings[RT_ALL_HISTORY])) {
        learned->settling = 1; /* in case the offer is refused */
        tree = describe(turn, RT_ALL_HISTORY, savings[RT_ALL_HISTORY]);
        status = rt_turn_offer(turn, tree, RT_CHANGE_FIRST);
    }
    return status;
}
