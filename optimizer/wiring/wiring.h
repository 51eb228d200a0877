// SPDX-License-Identifier: MIT
/* The layout of a wiring, for the library's own use. */
#pragma once

#include "optimizer/wiring/mesh.h"

struct rt_wiring {
    struct rt_tree *tree;
    struct rt_mesh mesh;
    struct rt_link *shortcuts;
    size_t shortcut_count;
};

/* The wiring of `mesh`, which must hold every link of `tree`. Takes over both, even on failure. */
rt_status rt_wiring_assemble(struct rt_tree *tree, struct rt_mesh *mesh, struct rt_wiring **wiring);

/* Writes the link from each rack to its parent, and returns how many there are. */
size_t rt_tree_list_links(const struct rt_tree *tree, struct rt_link *links);

/* The lower end of a link of `tree`. */
static inline uint32_t rt_tree_child_end(const struct rt_tree *tree, struct rt_link link)
{
    return rt_tree_parent(tree, link.a) == link.b ? link.a : link.b;
}
