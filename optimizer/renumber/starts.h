// SPDX-License-Identifier: MIT
/* Trees from which annealing starts, as parents of the racks of a graph. */
#pragma once

#include "optimizer/peers.h"
#include "optimizer/renumber/pace.h"

/* A complete tree, with the busiest racks nearest the root. False if memory runs out. */
bool rt_start_from_busy_racks(const struct rt_peers *graph, unsigned k, uint32_t *parents);

/* Links the heaviest pairs first, as far as ports allow. Best where demand is close to a tree.
 * False if memory runs out. */
bool rt_start_from_heavy_pairs(const struct rt_peers *graph, unsigned k, uint32_t *parents);

/* Gives each cluster of racks a subtree. Best for many racks, whose clusters annealing would be
 * slow to gather. Takes `share` of what is left of the job; false if that or memory ran out. */
bool rt_start_from_clusters(struct rt_pace *pace, double share, const struct rt_peers *graph,
                            unsigned k, struct rt_random *random, uint32_t *parents);
