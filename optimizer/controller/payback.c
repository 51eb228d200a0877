// SPDX-License-Identifier: MIT
/* The payback policy. Each horizon has a candidate wiring, scored on windows that it has not seen.
 * What it would have saved is its credit, and a change is made once a credit covers its price.
 *
 * Following recent traffic is a bet that it lasts. So a wiring from a horizon that fades is on
 * trial beside the candidate for all history, and what such wirings have lost there raises the
 * price of the next. */
#include "optimizer/controller/internal.h"

#include <math.h>

/* A wiring built for a few windows fits their noise too, so one built for more is always a little
 * better, and would pay for itself some day. Unless alpha is given, a candidate must save a share
 * of a window's cost to earn credit; a saving of CLEAR_MARGINS times that counts in full. */
static const double MARGIN_PER_NOISE = 0.3, LEAST_MARGIN = 0.01, MOST_MARGIN = 0.18;
static const double CLEAR_MARGINS = 4;
/* A burst is less noisy for its size: its margin is that of this many mean windows. */
static const double MARGIN_WINDOWS = 2;
/* Two wirings within this share of a window's cost did equally well on it. */
static const double TIE_SHARE = 0.05;

enum { TRIAL_WINDOWS = 16 };
/* The candidate for all history lags behind the traffic, which flatters what it is compared to. */
static const double WINS_COUNT = 0.6, SURCHARGE_PER_LOSS = 4;
/* Half-lives of about 23 and 140 windows. */
static const double WINS_FADE = 0.97, LOSSES_FADE = 0.995;

/* The first wiring has seen one window. It is looked at again this many windows after the last new
 * rack, and replaced at once if another then saves this share, and would soon cover its links. */
enum { SETTLING_WINDOWS = 2, SOON_WINDOWS = 10 };
static const double SETTLING_SAVING = 0.03;

/* A candidate is stale once this share of its horizon is new to it. While traffic is steady, the
 * stale ones take turns to be rebuilt, one in so many windows. */
static const double STALE_SHARE = 0.125;
enum { STEADY_WINDOWS = 4 };

static double margin_of(const struct rt_turn *turn, int candidate)
{
    const struct rt_learned *learned = turn->learned;
    if (turn->options->alpha_given)
        return 0;
    double share = fmin(fmax(MARGIN_PER_NOISE * learned->noise, LEAST_MARGIN), MOST_MARGIN);
    /* Once following has lost, one wiring has to serve for long, and should be the best. */
    if (candidate == RT_ALL_HISTORY &&
        learned->record < -turn->decision->alpha / SURCHARGE_PER_LOSS)
        share = LEAST_MARGIN;
    /* A change to a small part of the wiring can save only a small part of the cost. */
    share *= fmin(1, turn->budget / (double)learned->racks);
    return share * fmin(turn->cost, MARGIN_WINDOWS * learned->mean_cost);
}

static double beyond_margin(double saving, double margin)
{
    if (saving <= margin)
        return saving - margin;
    return fmin(saving, (saving - margin) * CLEAR_MARGINS / (CLEAR_MARGINS - 1));
}

static double surcharge_of(const struct rt_turn *turn, int horizon)
{
    return horizon == RT_ALL_HISTORY ? 0 : SURCHARGE_PER_LOSS * fmax(0, -turn->learned->record);
}

static uint32_t changes_of(const struct rt_turn *turn, int candidate)
{
    return rt_wiring_changes(turn->joined, turn->learned->candidates[candidate].wiring);
}

static double price_at(const struct rt_turn *turn, int horizon, uint32_t changes)
{
    return turn->decision->alpha + turn->options->link_cost * changes + surcharge_of(turn, horizon);
}

static double price_of(const struct rt_turn *turn, int horizon)
{
    return price_at(turn, horizon, changes_of(turn, horizon));
}

void rt_payback_note_change(struct rt_learned *learned, unsigned half_life, bool limited)
{
    /* Each was built for the old wiring: to share its links, or to stay within reach of it. */
    for (int i = 0; i < RT_HORIZONS; i++) {
        struct rt_candidate *candidate = &learned->candidates[i];
        candidate->outdated |=
            limited || (candidate->wiring && rt_wiring_changes(learned->wiring, candidate->wiring));
    }
    if (!learned->provisional)
        learned->settling = 0;
    learned->provisional = false;
    learned->trial = half_life > 0 ? TRIAL_WINDOWS : 0;
}

/* `loss` is what the candidate for all history would have saved. */
static void keep_record(struct rt_turn *turn, double loss)
{
    struct rt_learned *learned = turn->learned;
    learned->record *= learned->record > 0 ? WINS_FADE : LOSSES_FADE;
    if (learned->trial == 0)
        return;
    learned->trial--;
    if (fabs(loss) > TIE_SHARE * turn->cost)
        learned->record -= loss > 0 ? loss : WINS_COUNT * loss;
}

static void credit(const struct rt_turn *turn, int horizon, double saving)
{
    struct rt_candidate *candidate = &turn->learned->candidates[horizon];
    if (!candidate->wiring)
        return;
    double price = price_of(turn, horizon);
    /* One odd window must not pay for a change: a saving that the window before gave no sign of
     * covers half of the price at most. */
    double believed = fmax(price / 2, RT_BURST_LIMIT * candidate->last_saving);
    /* Credit that piled up while an offer was refused would outlive the traffic that earned it. */
    double held = turn->learned->unapplied ? fmin(candidate->credit, price) : candidate->credit;
    candidate->credit =
        fmax(0, held + fmin(beyond_margin(saving, margin_of(turn, horizon)), believed));
}

static bool is_due(const struct rt_turn *turn, int horizon)
{
    const struct rt_learned *learned = turn->learned;
    const struct rt_candidate *candidate = &learned->candidates[horizon];
    bool awaited = horizon == RT_ALL_HISTORY && (learned->provisional || learned->settling == 1);
    bool its_turn = learned->windows % ((uint64_t)STEADY_WINDOWS * RT_HORIZONS) ==
                    (uint64_t)STEADY_WINDOWS * (unsigned)horizon;
    bool wanted = turn->unusual || candidate->credit > 0 || its_turn;
    return !candidate->wiring || candidate->outdated || awaited ||
           (wanted && candidate->unseen >= STALE_SHARE);
}

static rt_status refresh(struct rt_turn *turn, int horizon, double saving)
{
    struct rt_learned *learned = turn->learned;
    struct rt_candidate *candidate = &learned->candidates[horizon];
    candidate->last_saving = saving;
    if (is_due(turn, horizon)) {
        struct rt_wiring *wiring;
        /* After one window the horizons are the same, and a build can take minutes. */
        rt_status status = learned->windows == 1 && horizon > 0
                               ? rt_wiring_copy(learned->candidates[0].wiring, &wiring)
                               : rt_turn_build(turn, &learned->horizons[horizon], turn->joined,
                                               NULL, turn->budget, &wiring);
        if (status)
            return status;
        rt_wiring_free(candidate->wiring);
        *candidate = (struct rt_candidate){.wiring = wiring, .credit = candidate->credit};
        if ((status = rt_turn_score(turn, candidate, &candidate->last_saving)))
            return status;
    }
    if (changes_of(turn, horizon) == 0)
        candidate->credit = 0;
    return RT_OK;
}

static rt_status update_candidates(struct rt_turn *turn, double savings[RT_HORIZONS],
                                   double *best_saving)
{
    struct rt_learned *learned = turn->learned;
    *best_saving = 0;
    for (int i = 0; i < RT_HORIZONS; i++) {
        rt_status status = rt_turn_score(turn, &learned->candidates[i], &savings[i]);
        if (status)
            return status;
        *best_saving = fmax(*best_saving, savings[i]);
    }
    /* What a poor wiring wastes must not raise the price of replacing it. */
    double usual_cost = rt_learn_cost(learned, turn->cost - *best_saving);
    turn->decision->alpha = turn->options->alpha_given ? turn->options->alpha : usual_cost;
    keep_record(turn, savings[RT_ALL_HISTORY]);

    rt_status status = RT_OK;
    for (int i = 0; i < RT_HORIZONS && !status; i++) {
        credit(turn, i, savings[i]);
        status = refresh(turn, i, savings[i]);
    }
    return status;
}

/* Makes the decision speak of a horizon's candidate, and returns that. */
static const struct rt_wiring *describe(struct rt_turn *turn, int horizon, double saving)
{
    const struct rt_candidate *candidate = &turn->learned->candidates[horizon];
    struct rt_decision *decision = turn->decision;
    decision->half_life = rt_half_lives[horizon];
    decision->changes = changes_of(turn, horizon);
    decision->saving = saving;
    decision->credit = candidate->credit;
    decision->price = price_of(turn, horizon);
    decision->surcharge = surcharge_of(turn, horizon);
    return candidate->wiring;
}

/* The horizon whose candidate is nearest to paying; among equals, the one that saved most. */
static int leader(const struct rt_turn *turn, const double savings[RT_HORIZONS])
{
    int best = RT_ALL_HISTORY;
    double best_share = -1;
    for (int i = RT_ALL_HISTORY; i >= 0; i--) {
        double credit = turn->learned->candidates[i].credit;
        double share = credit > 0 ? credit / price_of(turn, i) : 0;
        if (share > best_share || (share == best_share && savings[i] > savings[best])) {
            best = i;
            best_share = share;
        }
    }
    return best;
}

/* A credit that has paid shows the wiring in force to be poor, not its own candidate to be the
 * best: just after a shift it may owe much to luck. One that did clearly better takes it. */
static int best_buy(struct rt_turn *turn, int paid, const double savings[RT_HORIZONS])
{
    struct rt_candidate *candidates = turn->learned->candidates;
    double credit = candidates[paid].credit;
    int best = paid;
    for (int i = 0; i < RT_HORIZONS; i++)
        if (savings[i] > savings[best] + TIE_SHARE * turn->cost && !turn->surprising &&
            credit >= price_of(turn, i) && changes_of(turn, i) > 0)
            best = i;
    candidates[best].credit = fmax(candidates[best].credit, credit);
    return best;
}

static rt_status offer_if_paid(struct rt_turn *turn, const double savings[RT_HORIZONS])
{
    const struct rt_candidate *candidates = turn->learned->candidates;
    struct rt_decision *decision = turn->decision;
    int best = leader(turn, savings);
    bool earning = savings[best] > 0 && candidates[best].credit > 0;
    if (earning && candidates[best].credit >= price_of(turn, best))
        best = best_buy(turn, best, savings);
    /* A smaller change may be paid for already. */
    rt_status status = earning && candidates[best].credit >= price_at(turn, best, 2)
                           ? rt_turn_trim(turn, best, savings[best] / turn->cost)
                           : RT_OK;
    const struct rt_wiring *wiring = describe(turn, best, savings[best]);
    decision->verdict = RT_KEEP_UNPAID;
    if (!status && earning && decision->credit >= decision->price)
        status = rt_turn_offer(turn, wiring, RT_CHANGE_PAID);
    return status;
}

static rt_status adopt_first_wiring(struct rt_turn *turn)
{
    struct rt_learned *learned = turn->learned;
    const struct rt_wiring *wiring =
        describe(turn, RT_ALL_HISTORY, learned->candidates[RT_ALL_HISTORY].last_saving);
    learned->settling = turn->options->alpha_given ? 0 : SETTLING_WINDOWS;
    if (turn->decision->changes > 0)
        return rt_turn_offer(turn, wiring, RT_CHANGE_FIRST);
    learned->provisional = false;
    turn->decision->verdict = RT_KEEP_BEST;
    return RT_OK;
}

/* Judges by all traffic so far, since the window in hand may be a tiny part of it. */
static rt_status replace_poor_first_wiring(struct rt_turn *turn)
{
    struct rt_learned *learned = turn->learned;
    const struct rt_candidate *better = &learned->candidates[RT_ALL_HISTORY];
    if (turn->surprising && turn->cost > turn->decision->alpha)
        return RT_OK;
    struct rt_demand *demand = NULL;
    double before = 0, after = 0;
    rt_status status = rt_history_demand(&learned->horizons[RT_ALL_HISTORY], NULL, learned->racks,
                                         1 / (double)learned->windows, &demand);
    if (!status)
        status = rt_turn_cost(turn, turn->joined, demand, &before);
    if (!status)
        status = rt_turn_cost(turn, better->wiring, demand, &after);
    rt_demand_free(demand);
    double saving = before - after;
    if (status || saving <= SETTLING_SAVING * before ||
        SOON_WINDOWS * saving < turn->options->link_cost * changes_of(turn, RT_ALL_HISTORY) ||
        (status = rt_turn_trim(turn, RT_ALL_HISTORY, saving / before)))
        return status;
    return rt_turn_offer(turn, describe(turn, RT_ALL_HISTORY, better->last_saving),
                         RT_CHANGE_FIRST);
}

/* While racks keep appearing, the start is not over. If most are new, it begins again. */
static void prolong_start(struct rt_learned *learned)
{
    uint32_t new_racks = learned->racks - rt_wiring_racks(learned->wiring);
    if (learned->settling == 0 || new_racks == 0)
        return;
    learned->settling = SETTLING_WINDOWS + 1;
    learned->provisional |= new_racks > learned->racks / 2;
}

rt_status rt_payback_judge(struct rt_turn *turn)
{
    struct rt_learned *learned = turn->learned;
    prolong_start(learned);
    double savings[RT_HORIZONS], best_saving;
    rt_status status = update_candidates(turn, savings, &best_saving);
    /* An offer that waits gives way only to one that saves far more. */
    double least = learned->provisional ? 0 : margin_of(turn, RT_UNAPPLIED);
    if (!status)
        status = rt_turn_offer_again(turn, fmax(least, best_saving / 2 - TIE_SHARE * turn->cost));
    if (turn->offer)
        turn->decision->price = price_at(turn, RT_ALL_HISTORY, changes_of(turn, RT_UNAPPLIED));
    if (status || turn->offer)
        return status;
    if (learned->provisional)
        return adopt_first_wiring(turn);
    status = offer_if_paid(turn, savings);
    bool settled = learned->settling > 0 && --learned->settling == 0;
    return !status && settled && !turn->offer ? replace_poor_first_wiring(turn) : status;
}
