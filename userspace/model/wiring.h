// SPDX-License-Identifier: MIT
/* Named racks and the links between them, with a search tree inside. A bare tree is the wiring that
 * has no other link. */
#pragma once

#include "userspace/model/window.h"

struct wiring {
    struct names racks; /* by the graph's rack numbers */
    struct rt_wiring *graph;

    /* How it was made, and what it cost then. */
    char algorithm[32];
    bool routing_based;
    enum weight_kind weight;
    rt_weight cost, lower_bound;
};

static inline const struct rt_tree *wiring_tree(const struct wiring *wiring)
{
    return rt_wiring_tree(wiring->graph);
}

/* Fills in the racks and the graph from links that join all of `names`; `k` is as for
 * rt_wiring_from_links. Rack r gets the identifier r + 1, in natural order if the links allow. */
void wiring_from_links(struct wiring *wiring, const struct names *names, unsigned k,
                       const struct rt_link *links, size_t count);

void wiring_clear(struct wiring *wiring);

/* A link's ends as people read them: the parent first, if one is the other's. */
struct rt_link wiring_parent_first(const struct wiring *wiring, struct rt_link link);

/* Sets `cost` and `lower_bound` for a demand over its racks. */
void wiring_price(struct wiring *wiring, const struct rt_demand *demand);

/* A bare tree as a graph, to be freed. */
struct rt_wiring *graph_of_tree(const struct rt_tree *tree);

rt_weight graph_cost(const struct rt_wiring *graph, const struct rt_demand *demand);
