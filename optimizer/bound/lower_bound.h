// SPDX-License-Identifier: MIT
/* The lower bound as a proof; racktree.h has it as a number. */
#pragma once

#include "optimizer/racktree.h"

/* True only if no tree of this one's degree costs less. Decided in integers, so never by a rounding
 * error. False too if there is no memory to find out. */
bool rt_meets_lower_bound(const struct rt_tree *tree, const struct rt_demand *demand);
