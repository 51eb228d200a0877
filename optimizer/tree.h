// SPDX-License-Identifier: MIT
/* The layout of a tree, for the library's own use. */
#pragma once

#include "optimizer/racktree.h"

struct rt_node {
    uint32_t parent, depth;
    /* The highest rack reached by climbing while each rack holds most of its parent's subtree. A
     * path meets O(log n) such chains. */
    uint32_t chain_top;
    uint32_t identifier;
    uint32_t first, size;              /* the subtree's identifiers start at `first` */
    uint32_t child_start, child_count; /* in `children` */
};

struct rt_tree {
    uint32_t racks, root;
    unsigned k;
    uint32_t *children;
    uint32_t *top_down; /* every rack after its parent */
    uint32_t *by_identifier;
    struct rt_node nodes[];
};

/* rt_tree_new, or with `numbering` rt_tree_new_numbered, where k may pass RT_MAX_K. */
rt_status rt_tree_new_of_any_k(uint32_t racks, unsigned k, const uint32_t *parents,
                               const uint32_t *identifiers, bool numbering, struct rt_tree **made);
