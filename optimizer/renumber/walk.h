// SPDX-License-Identifier: MIT
/* A random walk over trees: the tree it stands on, the rule by which it takes a move, and the best
 * tree it has passed. */
#pragma once

#include "optimizer/renumber/path.h"

/* Which trees a walk may visit, and how it ranks them. */
struct rt_rules {
    const struct rt_peers *graph;
    unsigned k;
    /* Racks from here on are stubs: they stand for something outside, and have one port. */
    uint32_t first_stub;
    /* Visit only search trees in which rack r has the identifier r + 1. The last rack is then a
     * stub that stays above the root, so that moves can replace the root like any other rack. */
    bool keep_identifiers, routing_based;
    /* The parents in the tree in force, or NULL. Any other link between racks is a new link. */
    const uint32_t *current;
    uint32_t max_new_links;
};

/* Trees rank by how far they are over `max_new_links`, then by cost, then by new links. */
struct rt_score {
    int64_t cost;
    uint32_t new_links;
};

/* A link price that only settles ties: no move's links add up to a unit of weight. */
#define RT_TOKEN_PRICE 0x1p-10

struct rt_walk {
    const struct rt_rules *rules;
    struct rt_live_tree wiring;
    struct rt_path path;
    struct rt_random random;
    struct rt_score score;

    /* A move is taken by the Metropolis rule on its cost plus `link_price` for each new link, and
     * never if it adds links past `link_cap`. */
    double temperature, link_price;
    uint32_t link_cap;

    struct rt_score best_score;
    uint32_t *best_parents;
    /* Racks relinked since the best tree; if they do not all fit, any may have been. */
    uint32_t *strayed;
    size_t strayed_count;

    /* The racks from which moves start, and whose turn it is. */
    uint32_t *active, active_count, turn;
    /* Racks that had lost the link to their current parent when those were chosen. */
    uint32_t *unlinked, unlinked_count;

    /* A scout prices moves on another walk's tree, and makes none. */
    bool is_scout;

    /* Scratch space for the move in hand. */
    struct rt_relink *relinks;
    int64_t *sums;
};

/* The walk must stay where it is in memory. False if memory runs out. */
bool rt_walk_init(struct rt_walk *walk, const struct rt_rules *rules, uint64_t seed);
void rt_walk_release(struct rt_walk *walk);

/* The most that rt_walk_init allocates. */
uint64_t rt_walk_bytes(uint32_t racks, unsigned k);

/* Sets only the scratch space of a walk. False if memory runs out; it must be freed even then. */
bool rt_walk_allocate_scratch(struct rt_walk *walk, uint32_t racks);
void rt_walk_free_scratch(struct rt_walk *walk);
enum { RT_WALK_SCRATCH_BYTES_PER_RACK = 40 };

/* A scout for `walk` as it stands, working in the scratch space of `scratch`. It owns nothing. */
void rt_walk_make_scout(struct rt_walk *scout, const struct rt_walk *walk,
                        const struct rt_walk *scratch);

/* Stands on the tree of `parents` and forgets any better one. */
void rt_walk_start(struct rt_walk *walk, const uint32_t *parents);

/* Moves the root to the centre if it is far off, since moves carry only what hangs below it. */
void rt_walk_centre(struct rt_walk *walk);

bool rt_score_better(const struct rt_rules *rules, struct rt_score a, struct rt_score b);

static inline int rt_is_new_link(const struct rt_rules *rules, uint32_t a, uint32_t b)
{
    return rules->current && a < rules->first_stub && b < rules->first_stub &&
           rules->current[a] != b && rules->current[b] != a;
}

/* Whether the rules and `allowance` admit the first `count` of walk->relinks, which add `rise` to
 * the cost. If so they are scored, and unless the walk is a scout it must follow with
 * rt_walk_relink. */
bool rt_walk_admit(struct rt_walk *walk, size_t count, int64_t rise, double allowance);
void rt_walk_relink(struct rt_walk *walk, size_t count);
