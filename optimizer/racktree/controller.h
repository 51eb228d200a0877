// SPDX-License-Identifier: MIT
/* Part of racktree.h: deciding when to change. */
#pragma once

#include "shortcuts.h"

/* The lazy controller: takes demand window by window, and offers a new wiring when a change is due.
 *
 *     rt_controller_decide(controller, window, &decision);
 *     if (decision.offer && the network took it)
 *         rt_controller_accept(controller);
 */
struct rt_controller;

enum rt_policy {
    RT_PAYBACK,   /* change once a candidate's savings on unseen windows cover the price */
    RT_THRESHOLD, /* rebuild once the routing cost since the last rebuild reaches alpha */
};

/* "payback", "threshold"; NULL past the last policy. */
RT_API const char *rt_policy_name(enum rt_policy policy);

/* Set `size` to sizeof the struct, so that it can grow. Zero is the default of all but `build`. */
struct rt_controller_options {
    size_t size;
    /* How trees are built; copied, though its `context` must outlive the controller. Its `current`
     * is the first tree in force, under any identifiers; if NULL, that is the centroid tree over
     * the racks of the first window. `max_changes` limits each change. */
    const struct rt_build_options *build;
    enum rt_policy policy;

    /* The price of a change is alpha + link_cost × links changed, in weight × hops. Unless given,
     * alpha follows the mean routing cost of a window, and a link costs 1. */
    bool alpha_given, link_cost_given;
    double alpha, link_cost;

    /* May be NULL. Gives `shortcuts`, `objective`, `effort`, and a `current` that takes the place
     * of the build's; `ports` and `keep` come with each window. Under RT_LOAD, savings, credit and
     * prices are in weight on the busiest link. */
    const struct rt_wiring_options *wiring;
};

/* Why a decision offers a tree, or does not. */
enum rt_verdict {
    RT_KEEP_IDLE,        /* the window had no traffic between racks */
    RT_KEEP_HELD,        /* rt_controller_hold */
    RT_KEEP_UNPAID,      /* the credit is below the price */
    RT_KEEP_BEST,        /* a rebuild was due, and gave the tree in force */
    RT_CHANGE_FIRST,     /* the first window's tree replaces the centroid tree */
    RT_CHANGE_PAID,      /* the credit has reached the price */
    RT_CHANGE_NEW_RACKS, /* racks have appeared, and only their links are added */
    RT_CHANGE_AGAIN,     /* the last offer was not accepted, and still stands */
    RT_CHANGE_RETIRED,   /* racks leave, and the wiring closes up behind them */
    RT_CHANGE_REQUIRED,  /* the wiring in force lacks a kept link, or takes too many ports */
};

/* Set `size` to sizeof the struct; the controller fills in the rest. */
struct rt_decision {
    size_t size;
    enum rt_verdict verdict;
    /* The tree of `offered_wiring`, or NULL to keep the one in force. Valid until the next window.
     */
    const struct rt_tree *offer;
    /* Links added plus removed by `offer`, or else by the candidate nearest to paying. */
    uint32_t changes;
    /* The window's weight × hops on the tree in force, with any new racks joined to it. */
    rt_weight cost;

    /* What that candidate would have saved on this window, which it had not seen; may be < 0. */
    double saving;
    /* Its credit so far and its price. Under RT_THRESHOLD, the routing cost so far and alpha. */
    double credit, price, alpha;
    /* The half-life, in windows, of the demand that it was built for; 0 if nothing fades. */
    unsigned half_life;

    /* Set with RT_TOO_LARGE. */
    uint64_t memory_needed;

    /* The wiring to change to, or NULL. It lacks the racks that leave; the others close up. */
    const struct rt_wiring *offered_wiring;
    /* The window's mean hops on that wiring, not counting the traffic of racks that leave. */
    double offered_hops;
    /* How many windows like this one the offer takes to save its price; 0 if it saves nothing. */
    double windows_to_pay;
    /* The part of `price` that is due because earlier changes did not last. */
    double surcharge;
};

/* What holds for one window. Set `size` to sizeof the struct; zero is the default of the rest. */
struct rt_window_terms {
    size_t size;
    /* As rt_controller_hold. */
    bool hold;
    /* As in rt_wiring_options, for the racks of the window. */
    const uint32_t *ports;
    const struct rt_link *keep;
    size_t keep_count;
    /* Racks to retire. Unless the window is held, its offer is a wiring without them. Once that is
     * accepted their traffic is forgotten, and later windows number the others as the offer did. */
    const uint32_t *leaving;
    size_t leaving_count;
};

RT_API rt_status rt_controller_new(const struct rt_controller_options *options,
                                   struct rt_controller **controller);
RT_API void rt_controller_free(struct rt_controller *controller);

/* Takes the next window. It may have more racks than rt_controller_racks, never fewer, and its
 * cost must fit in a double. On a failure, RT_CANCELLED too, the controller is as it was before the
 * call. */
RT_API rt_status rt_controller_decide(struct rt_controller *controller,
                                      const struct rt_demand *window, struct rt_decision *decision);

/* As rt_controller_decide, for traffic that is late or incomplete: later trees are built for it
 * too, but it earns no candidate any credit, and nothing is offered. */
RT_API rt_status rt_controller_hold(struct rt_controller *controller,
                                    const struct rt_demand *window, struct rt_decision *decision);

/* Either of the two, on `terms`. `report` may be NULL; on a failure it says what was at fault. */
RT_API rt_status rt_controller_take(struct rt_controller *controller,
                                    const struct rt_demand *window,
                                    const struct rt_window_terms *terms,
                                    struct rt_decision *decision, struct rt_wiring_report *report);

/* Puts the last decision's offer in force and clears the credits. Without this call the old tree
 * stays, and the same change is offered again for as long as it pays. RT_INVALID if there is no
 * offer. */
RT_API rt_status rt_controller_accept(struct rt_controller *controller);

/* Whether a change that was offered and not accepted still stands. */
RT_API bool rt_controller_has_unapplied(const struct rt_controller *controller);

/* The wiring in force, which has no racks before the first window unless `current` was given. Valid
 * until the next call that changes the controller. */
RT_API const struct rt_wiring *rt_controller_wiring(const struct rt_controller *controller);
RT_API const struct rt_tree *rt_controller_tree(const struct rt_controller *controller);

/* Those of the last window, which the tree in force lacks until an offer with them is accepted. */
RT_API uint32_t rt_controller_racks(const struct rt_controller *controller);

/* The pattern of the last few windows among the first `racks` racks, at the volume of a mean
 * window. The caller frees it. */
RT_API rt_status rt_controller_demand(const struct rt_controller *controller, uint32_t racks,
                                      struct rt_demand **demand);

/* All the traffic so far, among all of rt_controller_racks. The caller frees it. */
RT_API rt_status rt_controller_history(const struct rt_controller *controller,
                                       struct rt_demand **demand);

/* All that the controller has learned, as bytes that any later version and any platform can load.
 * Release them with free(). */
RT_API rt_status rt_controller_save(const struct rt_controller *controller, void **bytes,
                                    size_t *size);

/* A controller that goes on exactly as the saved one would have. The options may differ but for k;
 * another policy starts with no credit, and `current` is ignored. RT_INVALID if k differs or the
 * bytes are not from rt_controller_save. */
RT_API rt_status rt_controller_load(const struct rt_controller_options *options, const void *bytes,
                                    size_t size, struct rt_controller **controller);
