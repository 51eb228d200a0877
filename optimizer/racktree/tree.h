// SPDX-License-Identifier: MIT
/* Part of racktree.h: search trees, how they forward, and what they cost. */
#pragma once

#include "demand.h"

/* An immutable search tree: every subtree holds one contiguous run of identifiers. */
struct rt_tree;

/* The tree in which rack r hangs from parents[r] (RT_NONE for the root) and has the identifier
 * identifiers[r], or r + 1 if `identifiers` is NULL. Refuses all but a k-ary search tree. */
RT_API rt_status rt_tree_new(uint32_t racks, unsigned k, const uint32_t *parents,
                             const uint32_t *identifiers, struct rt_tree **tree);

/* As rt_tree_new, for any rooted tree with at most k children a rack: numbers it depth-first. */
RT_API rt_status rt_tree_new_numbered(uint32_t racks, unsigned k, const uint32_t *parents,
                                      struct rt_tree **tree);

/* As rt_tree_new, where k may pass RT_MAX_K as in rt_wiring_from_links. */
RT_API rt_status rt_tree_new_wide(uint32_t racks, unsigned k, const uint32_t *parents,
                                  const uint32_t *identifiers, struct rt_tree **tree);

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
/* The racks of the subtree below and with this one. */
RT_API uint32_t rt_tree_size(const struct rt_tree *tree, uint32_t rack);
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
