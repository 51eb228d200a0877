// SPDX-License-Identifier: MIT
/* Whether the order of the racks spoils a tree that had to keep it. */
#pragma once

#include "optimizer/racktree.h"

/* The share of `cost` that a quick search with renumber saved on `demand`, where that is a tenth or
 * more; else 0, as it is if `build` chose the order itself or ignored the demand. The search takes
 * a small part of the time that dp does, and always gives the same answer. */
double renumber_would_save(const struct rt_demand *demand, const struct rt_build_options *build,
                           rt_weight cost);
