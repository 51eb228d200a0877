// SPDX-License-Identifier: MIT
/* Simulated annealing of one walk or of several. */
#pragma once

#include "optimizer/renumber/pace.h"
#include "optimizer/renumber/walk.h"

/* A walk, and how it is to cool. */
struct rt_chain {
    struct rt_walk walk;
    /* The temperature falls geometrically from the one to the other. */
    double hot, cold;
    /* The link price is steered to hold new links near the rules' maximum, by at most this many
     * powers of e over the whole cooling. */
    double swing;
};

/* Whether a graph is worth the threads of a team for one chain, rather than a chain for each. */
static inline bool rt_is_large(uint32_t racks, size_t pairs)
{
    return racks > 2000 || pairs > 200000;
}

/* Anneals chains with the same rules for `share` of what is left of the job. */
void rt_anneal(struct rt_pace *pace, double share, struct rt_chain *chains, unsigned count);

/* The temperature at which nearly every rack of `graph` has settled. */
double rt_freezing_point(const struct rt_peers *graph);
