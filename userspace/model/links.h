// SPDX-License-Identifier: MIT
/* A tree's links, in the one order in which every output lists them. */
#pragma once

#include "optimizer/racktree.h"

struct link {
    uint32_t a, b;  /* racks; a < b */
    uint32_t child; /* whichever of them is farther from the root */
};

/* The links of `tree` that `other` lacks, or all if it is NULL, sorted by racks. To be freed. */
struct link *links_not_in(const struct rt_tree *tree, const struct rt_tree *other, size_t *count);
