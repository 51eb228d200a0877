// SPDX-License-Identifier: MIT
/* Makes the current tree obey the options of a build, with few changes. */
#pragma once

#include "optimizer/racktree.h"

/* Sets `parents` to the current tree, with one link for each new rack, and with children handed
 * down from racks that have too many. For RT_DP it is a search tree for the racks' own identifiers.
 * False if memory runs out. */
bool rt_fit_current(const struct rt_build_options *options, uint32_t racks, uint32_t *parents);
