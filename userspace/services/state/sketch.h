// SPDX-License-Identifier: MIT
/* The heaviest pairs of a demand: enough to put the steps of a change in order, and small enough to
 * save, so that the same change always gets the same steps. */
#pragma once

#include "optimizer/racktree.h"

/* All zeros is no traffic. */
struct sketch {
    int64_t *numbers; /* two racks and a weight for each pair */
    size_t count;
};

struct sketch sketch_of(const struct rt_demand *demand);
void sketch_clear(struct sketch *sketch);

/* Its traffic among the first `racks` racks; to be freed. */
struct rt_demand *sketch_demand(const struct sketch *sketch, uint32_t racks);
