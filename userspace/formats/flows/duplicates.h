// SPDX-License-Identifier: MIT
/* Flows that more than one observer reported: two routers on the path, or the hosts at both ends.
 *
 * Observers cut a flow into rows at different times, so rows are not compared. The rows of one flow
 * that lie close in time are summed for each observer, and the largest of those sums is the flow.
 */
#pragma once

#include "userspace/model/window.h"

/* One row's account of a flow. */
struct flow_sighting {
    uint64_t flow, observer; /* hashes */
    int64_t first, last;     /* ticks of time; rows in the same or in adjacent ones are close */
};

/* All zeros has seen nothing. Unless `exact` is set, it follows a shrinking random share of the
 * flows, in bounded memory, which is enough to estimate how much is repeated. */
struct duplicates {
    bool exact;
    uint64_t mask; /* flows with any of these bits are not followed */
    struct hash_index index;
    struct duplicate_entry *entries;
    size_t capacity;
    double seen[WEIGHT_KINDS], repeated[WEIGHT_KINDS];
};

/* If `exact`, takes from `counts` what other observers have reported already. */
void duplicates_add(struct duplicates *duplicates, struct flow_sighting sighting,
                    struct counts *counts);

void duplicates_clear(struct duplicates *duplicates);
