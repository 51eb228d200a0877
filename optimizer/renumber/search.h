// SPDX-License-Identifier: MIT
/* What `renumber` and the search for few changes share: the demand in whole numbers, the pace, and
 * the best tree so far. */
#pragma once

#include "optimizer/renumber/anneal.h"

/* Errors collect in pace.status; every step does nothing once there is one. */
struct rt_search {
    const struct rt_demand *demand;
    const struct rt_build_options *options;
    struct rt_build_report *report;
    struct rt_pace pace;
    struct rt_random random;

    /* The graph has the demand's racks, and the stub above the root if identifiers are kept. So do
     * all arrays of parents. */
    uint32_t racks;
    struct rt_peers graph;
    struct rt_rules rules;
    /* The current tree as it is, and made to obey the options; NULL without one. */
    uint32_t *current, *fitted;
    /* dp's tree, once it has run. */
    uint32_t *dp;
    struct rt_score dp_score;
    struct rt_build_report dp_report;

    uint32_t *best;
    struct rt_score best_score;
    /* Scores trees by `rules`, and is free for other use in between. */
    struct rt_chain judge;
    uint32_t *scratch;
};

/* Starts with the fitted current tree as the best, if there is one, and no limit on new links. The
 * search must stay where it is in memory, and be ended even on failure. */
bool rt_search_begin(struct rt_search *search, const struct rt_demand *demand,
                     const struct rt_build_options *options, struct rt_build_report *report);

/* Frees the search, and unless it failed makes its best tree. */
rt_status rt_search_end(struct rt_search *search, struct rt_tree **tree);

/* Hangs the root of a tree from the stub, if there is one. */
void rt_search_add_stub(const struct rt_search *search, uint32_t *parents);

/* Keeps the tree if it is the best so far, and returns its score. */
struct rt_score rt_search_offer(struct rt_search *search, const uint32_t *parents);

/* Drops the best tree, for when the rules have changed. */
void rt_search_forget(struct rt_search *search);

/* Runs dp and offers its tree, if that fits in memory and ends by the share `until` of the time. */
void rt_search_with_dp(struct rt_search *search, double until);

/* Looks for the best tree under any numbering, until the share `until` of the build. */
void rt_search_freely(struct rt_search *search, double until);

/* Begins a job with `effort` times the steps that suit the size of the search. */
void rt_search_begin_job(struct rt_search *search, double until, double effort);

/* How many chains to run side by side. */
unsigned rt_search_chain_count(const struct rt_search *search);

/* NULL if memory runs out. */
struct rt_chain *rt_chains_new(struct rt_search *search, const struct rt_rules *rules,
                               unsigned count);
void rt_chains_free(struct rt_chain *chains, unsigned count);
