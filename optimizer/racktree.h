// SPDX-License-Identifier: MIT
/* libracktree: k-ary search tree networks with the fewest hops for a given demand.
 *
 * Racks are numbered 0..n-1. A tree also gives each rack an identifier 1..n, which is what packets
 * are forwarded by; rack r has the identifier r + 1 unless the tree was renumbered.
 *
 * A function that can fail returns an rt_status and leaves its outputs alone on failure. The
 * library reads no files or clocks, prints nothing and has no global state. Any number of threads
 * may read an object that none is changing. */
#ifndef RACKTREE_H
#define RACKTREE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define RT_VERSION "0.1.0"
#define RT_API __attribute__((visibility("default")))

#define RT_MIN_K 2
#define RT_MAX_K 64
/* No rack: the parent of the root, or an empty child slot. */
#define RT_NONE UINT32_MAX

/* Weights and costs are IEEE quadruple precision: whole numbers are exact up to 2^113, so sums of
 * 64-bit byte counts never round, and fractions keep 33 digits. Cast to double to print. */
#ifdef __SIZEOF_FLOAT128__
typedef __float128 rt_weight;
#else
typedef long double rt_weight;
#endif

typedef enum rt_status {
    RT_OK = 0,
    RT_INVALID = -1,           /* an argument is outside its contract */
    RT_NO_MEMORY = -2,         /* an allocation failed */
    RT_TOO_LARGE = -3,         /* the work needs more than `memory_limit` */
    RT_CANCELLED = -4,         /* the progress callback said stop */
    RT_NOT_A_TREE = -5,        /* a cycle, or not exactly one root */
    RT_TOO_MANY_CHILDREN = -6, /* a rack has more than k */
    RT_NOT_A_SEARCH_TREE = -7, /* a subtree's identifiers are not one contiguous run */
    RT_TOO_FEW_CHANGES = -8,   /* no tree was found within `max_changes` of the current one */
} rt_status;

RT_API const char *rt_status_text(rt_status status);

/* ---- Demand ---- */

struct rt_demand;

/* Traffic between two racks, both directions together; a < b. */
struct rt_pair {
    uint32_t a, b;
    rt_weight weight;
};

/* No traffic among `racks` racks, which may be 0. */
RT_API rt_status rt_demand_new(uint32_t racks, struct rt_demand **demand);
RT_API void rt_demand_free(struct rt_demand *demand);

/* Adds a finite weight >= 0 to a pair. Traffic within a rack crosses no link and is ignored. */
RT_API rt_status rt_demand_add(struct rt_demand *demand, uint32_t src, uint32_t dst,
                               rt_weight weight);

RT_API uint32_t rt_demand_racks(const struct rt_demand *demand);
RT_API rt_weight rt_demand_total(const struct rt_demand *demand);

/* The distinct pairs with a weight above 0, in the order first added. Valid until the next add. */
RT_API const struct rt_pair *rt_demand_pairs(const struct rt_demand *demand, size_t *count);

/* ---- Trees ---- */

/* An immutable search tree: every subtree holds one contiguous run of identifiers. */
struct rt_tree;

/* The tree in which rack r hangs from parents[r] (RT_NONE for the root) and has the identifier
 * identifiers[r], or r + 1 if `identifiers` is NULL. Refuses all but a k-ary search tree. */
RT_API rt_status rt_tree_new(uint32_t racks, unsigned k, const uint32_t *parents,
                             const uint32_t *identifiers, struct rt_tree **tree);

/* As rt_tree_new, for any rooted tree with at most k children a rack: numbers it depth-first. */
RT_API rt_status rt_tree_new_numbered(uint32_t racks, unsigned k, const uint32_t *parents,
                                      struct rt_tree **tree);

RT_API rt_status rt_tree_copy(const struct rt_tree *tree, struct rt_tree **copy);
RT_API void rt_tree_free(struct rt_tree *tree);

RT_API uint32_t rt_tree_racks(const struct rt_tree *tree);
RT_API unsigned rt_tree_k(const struct rt_tree *tree);
/* RT_NONE if the tree has no racks. */
RT_API uint32_t rt_tree_root(const struct rt_tree *tree);
RT_API uint32_t rt_tree_parent(const struct rt_tree *tree, uint32_t rack);
/* In identifier order. */
RT_API const uint32_t *rt_tree_children(const struct rt_tree *tree, uint32_t rack, unsigned *count);
RT_API uint32_t rt_tree_depth(const struct rt_tree *tree, uint32_t rack);
RT_API uint32_t rt_tree_identifier(const struct rt_tree *tree, uint32_t rack);
RT_API uint32_t rt_tree_rack(const struct rt_tree *tree, uint32_t identifier);

/* ---- Forwarding ---- */

/* All that a rack needs to forward. A destination identifier outside first..last goes to the
 * parent; any other goes to the slot numbered by how many routing elements lie below it. */
struct rt_routing {
    uint32_t first, last;
    double elements[RT_MAX_K - 1]; /* k - 1 of them, never decreasing */
    uint32_t slots[RT_MAX_K];      /* k racks, or RT_NONE */
};

/* The rack's own identifier is among the elements if `routing_based` is set and at most k - 1
 * children lie on one side of it; else every element falls between two identifiers. */
RT_API void rt_tree_routing(const struct rt_tree *tree, uint32_t rack, bool routing_based,
                            struct rt_routing *routing);

/* The neighbour to which `rack` forwards for `destination`, or RT_NONE if they are the same. */
RT_API uint32_t rt_tree_next_hop(const struct rt_tree *tree, uint32_t rack, uint32_t destination);

/* ---- Cost ---- */

/* Links between two racks, in O(log n). */
RT_API uint32_t rt_tree_hops(const struct rt_tree *tree, uint32_t a, uint32_t b);

/* Total weight × hops of `demand`, whose racks must all be in `tree`. */
RT_API rt_weight rt_tree_cost(const struct rt_tree *tree, const struct rt_demand *demand);

/* Sets loads[r], for every rack of `tree`, to the weight on the link from r to its parent. */
RT_API void rt_tree_loads(const struct rt_tree *tree, const struct rt_demand *demand,
                          rt_weight *loads);

/* A cost below which no tree of degree k + 1 can go, under any numbering. */
RT_API rt_status rt_lower_bound(const struct rt_demand *demand, unsigned k, rt_weight *bound);

/* ---- Changes ---- */

/* Whether a link joins a and b. Racks that the tree does not have are joined to nothing. */
RT_API bool rt_tree_linked(const struct rt_tree *tree, uint32_t a, uint32_t b);

/* Links added plus links removed between two trees, which may differ in size. */
RT_API uint32_t rt_tree_changes(const struct rt_tree *from, const struct rt_tree *to);

/* ---- Building ---- */

enum rt_algorithm { RT_DP, RT_UNIFORM, RT_CENTROID, RT_FULL, RT_RENUMBER };

/* "dp", "uniform", ...; NULL past the last algorithm. */
RT_API const char *rt_algorithm_name(enum rt_algorithm algorithm);

/* Set `size` to sizeof the struct, so that it can grow. Zero is the default of all else but k. */
struct rt_build_options {
    size_t size;
    enum rt_algorithm algorithm;
    unsigned k;
    /* RT_DP only: each rack's identifier must be one of its routing elements. */
    bool routing_based;
    /* 0 is every core. */
    unsigned threads;

    /* The tree in force, over the first racks of the demand or all of them. RT_DP and RT_RENUMBER
     * prefer it among trees of equal cost. Except for RT_RENUMBER, its rack r must have the
     * identifier r + 1. */
    const struct rt_tree *current;
    /* RT_DP and RT_RENUMBER: add plus remove at most `max_changes` links of `current`. */
    bool limit_changes;
    uint32_t max_changes;

    /* Searches stop after `time_limit` seconds by `clock`; with no limit they take a fixed number
     * of steps, so that a seed gives the same tree every time. */
    uint64_t seed;
    double time_limit;
    double (*clock)(void *context);

    /* Bytes that the build may allocate; 0 is no limit. */
    uint64_t memory_limit;

    /* Called now and then, from one thread at a time, with the share done. False cancels. */
    bool (*progress)(void *context, double done);
    void *context;
};

enum rt_optimality {
    RT_UNPROVEN,
    RT_BEST_FOR_IDENTIFIERS, /* no search tree of the kind asked for does better with them */
    RT_BEST_OF_ALL,          /* no tree of degree k + 1 does better, under any numbering */
};

/* Set `size` to sizeof the struct; rt_build fills in the rest. */
struct rt_build_report {
    size_t size;
    enum rt_optimality optimality;
    /* The weights had to be rounded to fit in 64 bits. The tree is then RT_UNPROVEN, and for an
     * unlimited RT_DP costs at most `rounding_slack` more than the best for its identifiers. */
    bool weights_rounded;
    rt_weight rounding_slack;
    /* Set with RT_TOO_LARGE too. */
    uint64_t memory_needed;
};

/* Builds a tree over the racks of `demand`. `report` may be NULL, which saves computing the lower
 * bound. */
RT_API rt_status rt_build(const struct rt_demand *demand, const struct rt_build_options *options,
                          struct rt_tree **tree, struct rt_build_report *report);

/* ---- Changing trees ---- */

/* The lazy controller: takes demand window by window, and offers a new tree when a change is due.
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
};

/* Set `size` to sizeof the struct; the controller fills in the rest. */
struct rt_decision {
    size_t size;
    enum rt_verdict verdict;
    /* The tree to change to, or NULL to keep the one in force. Valid until the next window. */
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
};

RT_API rt_status rt_controller_new(const struct rt_controller_options *options,
                                   struct rt_controller **controller);
RT_API void rt_controller_free(struct rt_controller *controller);

/* Takes the next window. It may have more racks than the last one, never fewer, and its cost must
 * fit in a double. On a failure, RT_CANCELLED too, the controller is as it was before the call. */
RT_API rt_status rt_controller_decide(struct rt_controller *controller,
                                      const struct rt_demand *window, struct rt_decision *decision);

/* As rt_controller_decide, for traffic that is late or incomplete: later trees are built for it
 * too, but it earns no candidate any credit, and nothing is offered. */
RT_API rt_status rt_controller_hold(struct rt_controller *controller,
                                    const struct rt_demand *window, struct rt_decision *decision);

/* Puts the last decision's offer in force and clears the credits. Without this call the old tree
 * stays, and a change is offered again for as long as it pays. RT_INVALID if there is no offer. */
RT_API rt_status rt_controller_accept(struct rt_controller *controller);

/* The tree in force, which has no racks before the first window unless `current` was given. Valid
 * until the next call that changes the controller. */
RT_API const struct rt_tree *rt_controller_tree(const struct rt_controller *controller);

/* Those of the last window, which the tree in force lacks until an offer with them is accepted. */
RT_API uint32_t rt_controller_racks(const struct rt_controller *controller);

/* The pattern of the last few windows among the first `racks` racks, at the volume of a mean
 * window. The caller frees it. */
RT_API rt_status rt_controller_demand(const struct rt_controller *controller, uint32_t racks,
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

/* ---- Self-adjusting networks ---- */

/* Self-adjusting networks, which change their links as they serve requests one by one. Rack r has
 * the identifier r + 1 throughout. */
struct rt_online;

enum rt_online_algorithm {
    RT_SPLAYNET,          /* makes the two ends of each request neighbours */
    RT_CENTROID_SPLAYNET, /* (k+1)-SplayNet: 2k - 1 SplayNets around two racks that never move */
    RT_LAZY_SPLAYNET,     /* a fixed tree, now and then replaced by a copy of a hidden SplayNet */
};

/* Which k - 1 consecutive routing elements a rack takes when a rotation moves it down. At k = 2 it
 * always keeps its own, as in the classic SplayNet. */
enum rt_elements {
    RT_LIGHTEST, /* those that take the fewest racks down with it and break the fewest links */
    RT_CENTRED,  /* as many below its identifier as above */
    RT_LEFTMOST,
};

/* Set `size` to sizeof the struct, so that it can grow. Zero is the default of all else but k. */
struct rt_online_options {
    size_t size;
    enum rt_online_algorithm algorithm;
    unsigned k;
    enum rt_elements elements;
    /* RT_LAZY_SPLAYNET copies once the hops since the last copy reach alpha. Unless given, it is
     * 2(n - 1), the most links that a copy can change, so that changes never outweigh routing. */
    bool alpha_given;
    double alpha;
};

/* Since the network was made. Later versions may add fields at the end. */
struct rt_online_totals {
    uint64_t requests;
    uint64_t routing;          /* hops, on the tree as it was before each request */
    uint64_t rotations;        /* k-splays and k-semi-splays, one each; hidden ones too */
    uint64_t links_changed;    /* links present before a request or after it, but not both */
    uint64_t reconfigurations; /* requests that changed any link */
};

/* Starts as the full tree, or as full trees around the two centres. `racks` is at least 1. */
RT_API rt_status rt_online_new(uint32_t racks, const struct rt_online_options *options,
                               struct rt_online **online);
RT_API void rt_online_free(struct rt_online *online);

/* Routes one request and then adjusts, without allocating. One within a rack takes no hops and
 * changes nothing. RT_INVALID if the network lacks either rack. */
RT_API rt_status rt_online_serve(struct rt_online *online, uint32_t src, uint32_t dst);

/* Stays current for as long as the network lives. */
RT_API const struct rt_online_totals *rt_online_totals(const struct rt_online *online);

/* RT_NONE for the root. */
RT_API uint32_t rt_online_parent(const struct rt_online *online, uint32_t rack);

/* As rt_tree_routing, but first..last may also span identifiers that are not in the rack's subtree:
 * its exceptions, for which it forwards to its parent. Every element falls between identifiers. */
RT_API void rt_online_routing(const struct rt_online *online, uint32_t rack,
                              struct rt_routing *routing);

/* Writes up to `capacity` of the rack's exceptions, and returns how many it has. They are
 * identifiers of its ancestors, and change only when a rotation involves the rack itself. There
 * are none at k = 2. */
RT_API size_t rt_online_exceptions(const struct rt_online *online, uint32_t rack,
                                   uint32_t *identifiers, size_t capacity);

/* The neighbour to which `rack` forwards for `destination`, or RT_NONE if they are the same. */
RT_API uint32_t rt_online_next_hop(const struct rt_online *online, uint32_t rack,
                                   uint32_t destination);

#ifdef __cplusplus
}
#endif

#endif
