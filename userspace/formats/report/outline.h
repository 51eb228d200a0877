// SPDX-License-Identifier: MIT
/* The racks of a tree in the order of a drawing, with subtrees folded to keep it in bounds. */
#pragma once

#include "optimizer/racktree.h"

struct outline_row {
    uint32_t rack;
    uint32_t folded; /* the racks below it that are left out */
    bool last;       /* of its parent's children */
};

/* Depth-first. Unfolds level by level while at most `most` racks show. To be freed. */
struct outline_row *outline_tree(const struct rt_tree *tree, uint32_t most, uint32_t *count);
