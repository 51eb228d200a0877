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

#ifdef __cplusplus
}
#endif

#endif
