// SPDX-License-Identifier: MIT
/* Checks on an online network that use only what its racks publish. They fail the running test. */
#pragma once

#include "optimizer/racktree.h"

enum { SNAPSHOT_RACKS = 140 };

struct rack_view {
    uint32_t parent;
    struct rt_routing routing;
    size_t exception_count;
    uint32_t exceptions[SNAPSHOT_RACKS]; /* rising */
};

struct snapshot {
    uint32_t racks;
    unsigned k;
    struct rack_view of[SNAPSHOT_RACKS];
};

void snapshot_take(struct snapshot *snapshot, const struct rt_online *online, uint32_t racks,
                   unsigned k);

/* Whether `rack` is `top` or below it. */
bool snapshot_within(const struct snapshot *snapshot, uint32_t rack, uint32_t top);
uint32_t snapshot_hops(const struct snapshot *snapshot, uint32_t a, uint32_t b);

/* The size of the symmetric difference of two sets of links. */
uint32_t snapshot_links_changed(const struct snapshot *before, const struct snapshot *after);

/* Whether a rack forwards by the same range, elements and exceptions in both. */
bool snapshot_same_rules(const struct snapshot *a, const struct snapshot *b, uint32_t rack);

/* One tree; each rack in one of its parent's k slots; all of a slot's racks between its elements.
 */
void check_search_tree(const struct snapshot *snapshot);

/* Every rack, by its own table alone, forwards for every other along the tree path. */
void check_forwarding(const struct snapshot *snapshot, const struct rt_online *online);

/* The same routing elements, though other racks may hold them. */
void check_elements_kept(const struct snapshot *before, const struct snapshot *after);
