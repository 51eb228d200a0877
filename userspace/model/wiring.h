// SPDX-License-Identifier: MIT
/* From links that make a tree to a search tree: the choice of a root and of identifiers. */
#pragma once

#include "userspace/model/topology.h"

struct cable {
    uint32_t a, b;
};

/* Links among `racks` racks, without a cycle. */
struct wiring {
    uint32_t racks;
    const struct cable *links;
    size_t link_count;
};

/* Sets parents[r] to the neighbour of r on its way to `root`: RT_NONE for the root and for racks
 * that no links join to it. Returns the racks that they do, parents first, to be freed. */
uint32_t *wiring_hang_from(const struct wiring *wiring, uint32_t root, uint32_t *parents);

/* Fills in the racks and the tree of `topology` from wiring that joins all of `names`, with at most
 * k + 1 links at each. Identifiers are the natural ones if any root makes that a search tree. */
void wiring_number(const struct wiring *wiring, const struct names *names, unsigned k,
                   struct topology *topology);
