// SPDX-License-Identifier: MIT
/* Part of racktree.h: building a tree for a demand. */
#pragma once

#include "tree.h"

enum rt_algorithm { RT_DP, RT_UNIFORM, RT_CENTROID, RT_FULL, RT_RENUMBER };

/* "dp", "uniform", ...; NULL past the last algorithm. */
RT_API const char *rt_algorithm_name(enum rt_algorithm algorithm);

enum rt_ability {
    RT_FOLLOW_DEMAND = 1,    /* its tree depends on the traffic, not only on the number of racks */
    RT_BE_ROUTING_BASED = 2, /* takes `routing_based` */
    RT_LIMIT_CHANGES = 4,    /* takes `limit_changes` */
    RT_CHOOSE_IDENTIFIERS = 8, /* may renumber the racks */
};

/* False past the last algorithm. */
RT_API bool rt_algorithm_can(enum rt_algorithm algorithm, enum rt_ability ability);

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

    /* Between 0 and 1, searches take a quick look: this share of their fixed number of steps.
     * RT_RENUMBER then makes no start from RT_DP's tree, which it may fail to match. */
    double quick_share;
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
