// SPDX-License-Identifier: MIT
/* What the controller and its policies share. A "cost" here is what the objective lowers: weight ×
 * hops, or the weight on the busiest link. */
#pragma once

#include "optimizer/controller/history.h"
#include "optimizer/racktree.h"

/* Each horizon has a candidate. One more holds the policy's last offer until it is accepted. */
enum { RT_SHORT, RT_MEDIUM, RT_ALL_HISTORY, RT_HORIZONS };
enum { RT_UNAPPLIED = RT_HORIZONS, RT_CANDIDATES };

/* In a horizon that fades, a window counts as at most this many usual ones. */
enum { RT_BURST_LIMIT = 4 };

struct rt_candidate {
    struct rt_wiring *wiring; /* NULL until one is built */
    double credit;
    double last_saving; /* on the window before, which it may have been built for */
    double unseen;      /* the share of its horizon that has arrived since it was built */
    bool outdated;      /* it was built for other racks, or to replace another wiring */
    bool trimmed;       /* a smaller change has been looked for */
};

/* All that is saved. A window works on a copy, which replaces the original only on success. */
struct rt_learned {
    struct rt_wiring *wiring; /* in force */
    uint32_t racks;           /* seen so far; the wiring may lack the newest */
    bool provisional;         /* nobody chose the wiring */
    bool unapplied;           /* the last decision made an offer, which was not accepted */
    uint32_t settling;        /* windows until the first wiring is looked at again; 0 after that */

    uint64_t windows; /* decided ones with traffic */
    double mean_cost, largest_total;
    double last_mean_hops; /* on the wiring that is in force now */
    double noise;          /* how far an ordinary window is from the recent pattern, 0 to 1 */
    double last_costs[3], last_totals[3], last_distances[3]; /* newest first */

    struct rt_history horizons[RT_HORIZONS];
    double medium_windows; /* how many windows' worth the medium horizon holds */
    struct rt_candidate candidates[RT_CANDIDATES];
    unsigned unapplied_half_life;

    /* RT_PAYBACK: the windows for which the wiring in force is still on trial, and what such
     * wirings have won or lost beside the candidate for all history. */
    uint32_t trial;
    double record;

    struct rt_history since_rebuild; /* RT_THRESHOLD */
    double cost_since_rebuild;
};

struct rt_controller {
    struct rt_controller_options options; /* with the link cost and `wiring` filled in */
    struct rt_build_options build;
    struct rt_wiring_options wiring;
    struct rt_learned learned;

    struct rt_decision decision; /* the last one */
    struct rt_wiring *offer;
    uint32_t *labels; /* the number of each rack in the offer, if racks leave */
};

/* One window on its way through a policy. */
struct rt_turn {
    const struct rt_controller_options *options;
    const struct rt_window_terms *terms;
    struct rt_learned *learned;
    struct rt_history window;
    struct rt_demand *demand; /* the same, for pricing */

    struct rt_wiring *joined; /* the wiring in force, with every rack and on the window's terms */
    double cost, mean_hops;   /* of the window on that */
    uint32_t budget;          /* the links that may change beyond that, or RT_NONE */
    bool surprising;          /* its traffic takes far more hops than the last window's did */
    bool unusual;             /* that, or its pattern has moved by more than noise */

    struct rt_decision *decision;
    struct rt_wiring_report *report;
    struct rt_wiring *offer;
    uint32_t *labels;
};

extern const unsigned rt_half_lives[RT_HORIZONS];

/* ---- Policies ---- */

/* A policy judges a window with traffic, which the horizons hold already. It fills in the decision
 * and may make an offer. */
rt_status rt_payback_judge(struct rt_turn *turn);
rt_status rt_threshold_judge(struct rt_turn *turn);
/* A change that a policy offered has come into force. `limited` is for `limit_changes`. */
void rt_payback_note_change(struct rt_learned *learned, unsigned half_life, bool limited);

/* ---- turn.c ---- */

rt_status rt_turn_take(struct rt_turn *turn, const struct rt_demand *window);

rt_status rt_turn_cost(const struct rt_turn *turn, const struct rt_wiring *wiring,
                       const struct rt_demand *demand, double *cost);

/* Brings a candidate onto the window's racks and terms, and sets what it saves on the window. */
rt_status rt_turn_score(struct rt_turn *turn, struct rt_candidate *candidate, double *saving);

/* Offers a copy of `wiring`, and keeps another until the offer is accepted. */
rt_status rt_turn_offer(struct rt_turn *turn, const struct rt_wiring *wiring,
                        enum rt_verdict verdict);

/* Repeats an offer that was not accepted, if it saves more than `least` on the window. */
rt_status rt_turn_offer_again(struct rt_turn *turn, double least);

/* ---- rebuild.c ---- */

/* A wiring for the history, within `budget` changed links of `current`; RT_NONE is no limit.
 * `labels` has the number of each rack in `current`, or is NULL if no rack has left. */
rt_status rt_turn_build(struct rt_turn *turn, const struct rt_history *history,
                        const struct rt_wiring *current, const uint32_t *labels, uint32_t budget,
                        struct rt_wiring **wiring);

/* Replaces `wiring` by one with `racks` racks that obeys the options and terms, if it does not. */
rt_status rt_turn_fit(struct rt_turn *turn, const uint32_t *labels, uint32_t racks,
                      struct rt_wiring **wiring);

/* ---- trim.c ---- */

/* Replaces a horizon's candidate by a far smaller change that saves nearly as much, if there is
 * one. `share` is what the candidate saves, as a share of the cost. */
rt_status rt_turn_trim(struct rt_turn *turn, int horizon, double share);

/* ---- learned.c ---- */

/* Updates the figures of recent windows, and adds the turn's window to the horizons. */
rt_status rt_learn_window(struct rt_turn *turn);
/* Adds it to the horizons alone, and lets nothing fade. */
rt_status rt_learn_held_window(struct rt_turn *turn);

/* Notes what that window cost, and returns the cost of an ordinary window of late. */
double rt_learn_cost(struct rt_learned *learned, double cost);

/* Near 1 if a window says nothing of the next, and near 0 for ordinary noise. */
double rt_learned_randomness(const struct rt_learned *learned);

/* All that a policy has counted towards the next change is forgotten. */
void rt_learned_clear_credit(struct rt_learned *learned);
/* Forgets the racks that `labels` drops, which the wiring in force lacks already. */
void rt_learned_close_up(struct rt_learned *learned, const uint32_t *labels);
rt_status rt_learned_copy(const struct rt_learned *learned, struct rt_learned *copy);
void rt_learned_clear(struct rt_learned *learned);
void rt_candidate_clear(struct rt_candidate *candidate);

static inline void rt_wiring_replace(struct rt_wiring **wiring, struct rt_wiring *by)
{
    rt_wiring_free(*wiring);
    *wiring = by;
}
