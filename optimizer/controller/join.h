// SPDX-License-Identifier: MIT
/* Joins new racks to a tree without touching a link or an identifier that it has. */
#pragma once

#include "optimizer/racktree.h"

/* `tree` with racks added, one link each, until it has `racks`. They take the next identifiers. */
rt_status rt_tree_join(const struct rt_tree *tree, uint32_t racks, struct rt_tree **joined);
