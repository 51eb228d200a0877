// SPDX-License-Identifier: MIT
/* Joins new racks to a tree without touching a link or an identifier that it has. */
#pragma once

#include "optimizer/racktree.h"

/* The bare k-ary tree of `tree`, which may be NULL, with racks added until it has `racks`. They
 * take one link each, and the next identifiers. */
rt_status rt_join_racks(const struct rt_tree *tree, uint32_t racks, unsigned k,
                        struct rt_wiring **joined);
