// SPDX-License-Identifier: MIT
/* Small wirings as matrices, priced the slow and obvious way. Shares no code with the library. */
#pragma once

#include "optimizer/racktree.h"

enum { PLAIN_MAX_RACKS = 300, PLAIN_UNREACHED = 1000 };

struct plain_graph {
    uint32_t racks;
    uint8_t links[PLAIN_MAX_RACKS][PLAIN_MAX_RACKS];
    uint16_t hops[PLAIN_MAX_RACKS][PLAIN_MAX_RACKS];
};

/* To be freed. */
struct plain_graph *plain_graph_new(uint32_t racks, const struct rt_link *links, size_t count);
struct plain_graph *plain_graph_of(const struct rt_wiring *wiring);

/* Adds `count` links, which may be negative. */
void plain_link(struct plain_graph *graph, uint32_t a, uint32_t b, int count);
uint32_t plain_degree(const struct plain_graph *graph, uint32_t rack);

/* Sets `hops`, which the next two read. False if the racks are not all connected. */
bool plain_measure(struct plain_graph *graph);
rt_weight plain_cost(const struct plain_graph *graph, const struct rt_demand *demand);
/* Sets loads[a × racks + b], for a < b, to the weight on each link between the two. Returns the
 * greatest. Follows every path of every pair. */
double plain_loads(const struct plain_graph *graph, const struct rt_demand *demand, double *loads);

/* By taking each link away in turn. Leaves `hops` unusable. */
uint32_t plain_bridges(struct plain_graph *graph);
