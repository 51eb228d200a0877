// SPDX-License-Identifier: MIT
/* What the controller and its policies share. */
#pragma once

#include "optimizer/controller/history.h"
#include "optimizer/racktree.h"

enum { RT_SHORT, RT_MEDIUM, RT_ALL_HISTORY, RT_HORIZONS };

/* A window counts as at most this many usual ones, so that one burst does not become the history.
 */
enum { RT_BURST_LIMIT = 4 };

struct rt_candidate {
    struct rt_tree *tree; /* NULL until one is built */
    double credit;
    double last_saving; /* on the window before, which it may have been built for */
    double unseen;      /* the share of its horizon that has arrived since it was built */
};

/* All that is saved. A window works on a copy, which replaces the original only on success. */
struct rt_learned {
    struct rt_tree *tree; /* in force */
    uint32_t racks;       /* seen so far; the tree may lack the newest */
    bool provisional;     /* the tree is the centroid tree that nobody chose */
    bool refused;         /* the last offer was not accepted */
    uint32_t settling;    /* windows until the first tree is looked at again; 0 after that */

    uint64_t windows; /* decided ones with traffic */
    double mean_cost;
    double last_mean_hops;                /* on the tree that is in force now */
    double last_costs[3], last_totals[3]; /* newest first */

    struct rt_history horizons[RT_HORIZONS];
    double medium_windows; /* how many windows' worth the medium horizon holds */

    struct rt_candidate candidates[RT_HORIZONS]; /* RT_PAYBACK */
    double jitter; /* the mean gap between their savings, as a share of the cost */
    struct rt_history since_rebuild; /* RT_THRESHOLD */
    double cost_since_rebuild;
};

struct rt_controller {
    struct rt_controller_options options; /* with the link cost filled in */
    struct rt_build_options build;
    struct rt_learned learned;
    struct rt_tree *offer;
    enum rt_verdict offer_verdict;
    double offer_mean_hops; /* of the last window */
};

/* One window on its way through a policy. */
struct rt_turn {
    const struct rt_controller_options *options;
    struct rt_build_options build;
    struct rt_learned *learned;
    struct rt_history window;
    struct rt_tree *joined; /* the tree in force, with every rack */
    double cost;            /* of the window on that tree */
    bool surprising;        /* its traffic takes far more hops than the last window's did */
    struct rt_decision *decision;
    struct rt_tree *offer;
};

extern const unsigned rt_half_lives[RT_HORIZONS];

/* A policy judges a window with traffic, which the horizons hold already. It fills in the decision
 * and may set the offer. */
rt_status rt_payback_judge(struct rt_turn *turn);
rt_status rt_threshold_judge(struct rt_turn *turn);

/* Offers a copy of `tree`. */
rt_status rt_turn_offer(struct rt_turn *turn, const struct rt_tree *tree, enum rt_verdict verdict);

/* Updates the figures of recent windows, and adds the turn's window to the horizons. */
rt_status rt_learn_window(struct rt_turn *turn);
/* Adds it to the horizons alone, and lets nothing fade. */
rt_status rt_learn_held_window(struct rt_turn *turn);

/* Notes what that window cost, and returns the cost of an ordinary window of late. */
double rt_learn_cost(struct rt_learned *learned, double cost);

/* All that a policy has counted towards the next change is forgotten. */
void rt_learned_clear_credit(struct rt_learned *learned);
rt_status rt_learned_copy(const struct rt_learned *learned, struct rt_learned *copy);
void rt_learned_clear(struct rt_learned *learned);
