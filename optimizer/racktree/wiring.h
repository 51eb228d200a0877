// SPDX-License-Identifier: MIT
/* Part of racktree.h: wirings, what they cost, and how they bear a cut link.
 *
 * Traffic takes shortest paths, and each rack splits it evenly over its links that lead nearer, as
 * ECMP does. Half of a pair's weight goes each way. Where a call takes `threads`, 0 is every core,
 * and the result is the same for any number. The racks of a demand must all be in the wiring. */
#pragma once

#include "build.h"

/* Immutable and connected: a search tree, and the shortcuts beside it. A bare tree has none. */
struct rt_wiring;

/* The library gives a < b, and takes the ends in either order. */
struct rt_link {
    uint32_t a, b;
};

/* Copies `tree`. A shortcut may run beside another link, but not from a rack to itself. */
RT_API rt_status rt_wiring_new(const struct rt_tree *tree, const struct rt_link *shortcuts,
                               size_t count, struct rt_wiring **wiring);

/* Finds a search tree among any links. Rack r gets the identifier r + 1 if some root allows that
 * for all racks; otherwise they are numbered depth-first. The root is the most central that will
 * do. The order of the links does not matter.
 *
 * The tree has this `k`, or with 0 the least that the links of every rack fit, up to RT_MAX_K.
 * Where no such tree is found it has a larger one, even past RT_MAX_K, as two spines over 200
 * leaves must. rt_tree_routing cannot describe a tree that wide; all else works.
 *
 * RT_NOT_CONNECTED sets `stray`, unless NULL, to the first rack with no path to rack 0. */
RT_API rt_status rt_wiring_from_links(uint32_t racks, unsigned k, const struct rt_link *links,
                                      size_t count, struct rt_wiring **wiring, uint32_t *stray);

RT_API rt_status rt_wiring_copy(const struct rt_wiring *wiring, struct rt_wiring **copy);
RT_API void rt_wiring_free(struct rt_wiring *wiring);

RT_API uint32_t rt_wiring_racks(const struct rt_wiring *wiring);
RT_API const struct rt_tree *rt_wiring_tree(const struct rt_wiring *wiring);

/* Every link, sorted by a and then b, a parallel one as often as it occurs. */
RT_API const struct rt_link *rt_wiring_links(const struct rt_wiring *wiring, size_t *count);
/* Those outside the tree, in the same order. */
RT_API const struct rt_link *rt_wiring_shortcuts(const struct rt_wiring *wiring, size_t *count);
/* Whether the link at `index` of rt_wiring_links is one. Of parallel links, the tree's is first. */
RT_API bool rt_wiring_is_shortcut(const struct rt_wiring *wiring, size_t index);

/* The rack at the far end of each of this rack's links, in rising order. */
RT_API const uint32_t *rt_wiring_neighbours(const struct rt_wiring *wiring, uint32_t rack,
                                            uint32_t *count);
/* How many links join a and b. Racks that the wiring does not have are joined to nothing. */
RT_API uint32_t rt_wiring_links_between(const struct rt_wiring *wiring, uint32_t a, uint32_t b);

/* ---- Changes ---- */

/* Counts the links that `wiring` has and `other` lacks, and writes them in order unless `links` is
 * NULL. The two may differ in size. */
RT_API size_t rt_wiring_difference(const struct rt_wiring *wiring, const struct rt_wiring *other,
                                   struct rt_link *links);

/* Links added plus links removed. */
RT_API uint32_t rt_wiring_changes(const struct rt_wiring *from, const struct rt_wiring *to);

/* `wiring` without the racks listed in `leaving`; the others close up, in their order. Racks that
 * hung from one that left get a link each, and the identifiers keep their order. Under RT_RENUMBER
 * nothing is added while shortcuts still connect the rest. `build` gives only the algorithm and
 * `routing_based`. With shortcuts, a rack may end up with more links than it has ports. */
RT_API rt_status rt_wiring_without(const struct rt_wiring *wiring, const uint32_t *leaving,
                                   size_t count, const struct rt_build_options *build,
                                   struct rt_wiring **rest);

/* ---- Cost ---- */

/* Sets hops[r], for every rack, to the links on a shortest path from `rack`. */
RT_API rt_status rt_wiring_distances(const struct rt_wiring *wiring, uint32_t rack, uint32_t *hops);

/* Total weight × hops, exactly. */
RT_API rt_status rt_wiring_cost(const struct rt_wiring *wiring, const struct rt_demand *demand,
                                unsigned threads, rt_weight *cost);
RT_API rt_status rt_wiring_cost_double(const struct rt_wiring *wiring,
                                       const struct rt_demand *demand, unsigned threads,
                                       double *cost);

/* Sets loads[i] to the weight, both directions together, on link i of rt_wiring_links. */
RT_API rt_status rt_wiring_loads(const struct rt_wiring *wiring, const struct rt_demand *demand,
                                 unsigned threads, double *loads);

/* ---- Failures ---- */

/* Counts the bridges: the links whose loss would cut the wiring in two. Unless `is_bridge` is NULL,
 * sets it for each link of rt_wiring_links. */
RT_API rt_status rt_wiring_bridges(const struct rt_wiring *wiring, bool *is_bridge, size_t *count);

/* Set `size` to sizeof the struct; rt_wiring_worst_failure fills in the rest. */
struct rt_failure {
    size_t size;
    /* The links whose loss cuts the wiring. They are left out of all below. */
    size_t bridges;
    /* The links tried, and those left out to keep the call quick, which are the least loaded. With
     * `untried` above 0, the worst failure may be worse than the one found. */
    size_t tried, untried;
    /* The link whose loss adds most, and weight × hops without it. If none was tried, its ends are
     * RT_NONE and the cost is that of the whole wiring. */
    struct rt_link link;
    double cost;
};

RT_API rt_status rt_wiring_worst_failure(const struct rt_wiring *wiring,
                                         const struct rt_demand *demand, unsigned threads,
                                         struct rt_failure *failure);
