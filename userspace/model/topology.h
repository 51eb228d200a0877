// SPDX-License-Identifier: MIT
/* A tree with the names of its racks, as a topology file holds it. */
#pragma once

#include "userspace/model/window.h"

#include <stdio.h>

struct topology {
    struct names racks; /* by the tree's rack numbers */
    struct rt_tree *tree;
    char algorithm[32];
    bool routing_based;
    enum weight_kind weight;
    rt_weight cost, lower_bound;
};

void topology_clear(struct topology *topology);

/* Sets `cost` and `lower_bound` for a demand over its racks. */
void topology_price(struct topology *topology, const struct rt_demand *demand);

/* Reads topology JSON, or a two-column list of links, which may use k + 1 ports a rack; with k = 0
 * a list gets the least k that fits. Rack r of the result has the identifier r + 1. */
int topology_read(const char *path, unsigned k, struct topology *topology);

/* Writes topology JSON. With `current`, whose racks must be the first of `topology`'s, it also
 * lists the changes. */
void topology_write(FILE *out, const struct topology *topology, const struct rt_tree *current);

/* The members of that object without its braces, for a writer that has more to add. */
void topology_write_members(FILE *out, const struct topology *topology,
                            const struct rt_tree *current);

/* The links that `tree` has and `other` lacks, as a JSON array of pairs of names. All of them if
 * `other` is NULL. */
void topology_write_links(FILE *out, const struct names *racks, const struct rt_tree *tree,
                          const struct rt_tree *other);

/* The racks of `current` whose identifier differs in `topology`: [{"name", "from", "to"}]. */
void topology_write_renumbered(FILE *out, const struct topology *topology,
                               const struct rt_tree *current);
