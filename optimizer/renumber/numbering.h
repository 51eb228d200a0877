// SPDX-License-Identifier: MIT
/* Makes a search tree of any tree of degree at most k + 1. */
#pragma once

#include "optimizer/racktree.h"

/* Chooses the root and the identifiers, so that many racks keep the one they have in `current`,
 * which may be NULL; other racks would like r + 1. Re-roots `parents` as it goes. */
rt_status rt_number_tree(uint32_t racks, unsigned k, uint32_t *parents,
                         const struct rt_tree *current, struct rt_tree **tree);
