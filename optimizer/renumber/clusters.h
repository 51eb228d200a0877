// SPDX-License-Identifier: MIT
/* Groups racks that talk to each other into pairs, the pairs into pairs, and so on. */
#pragma once

#include "optimizer/peers.h"

/* Pairs off the racks of `graph`, all but a few, and sets groups[r] to the number of r's pair.
 * Returns the number of groups, which is at most (2n + 1) / 3, or 0 if memory runs out. */
uint32_t rt_pair_off(const struct rt_peers *graph, uint32_t *groups);
