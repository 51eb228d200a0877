// SPDX-License-Identifier: MIT
/* A start for demand that is about the same between all racks. */
#pragma once

#include "optimizer/shortcuts/search.h"

/* Whether the demand is even, and the racks are alike and can be dealt into equal groups. */
bool rt_suits_symmetry(const struct rt_hunt *hunt);

/* Sets `trial` to the symmetric wiring with the fewest hops between all racks that it finds in
 * `share` of what is left of the job. */
void rt_link_symmetrically(struct rt_hunt *hunt, double share);
