// SPDX-License-Identifier: MIT
/* The trees from which the online networks start. */
#pragma once

#include "optimizer/racktree.h"

/* The two fixed racks of a (k+1)-SplayNet. The upper is the root; the racks before it are in its
 * k - 1 SplayNets, and those after it are the lower centre and its k. A lone rack is both. */
struct rt_centres {
    uint32_t upper, lower;
};

rt_status rt_start_full(uint32_t racks, unsigned k, struct rt_tree **tree);
rt_status rt_start_centred(uint32_t racks, unsigned k, struct rt_tree **tree,
                           struct rt_centres *centres);
