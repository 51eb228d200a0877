// SPDX-License-Identifier: MIT
#include "userspace/model/links.h"

#include "userspace/base/memory.h"

#include <stdlib.h>

static int compare_links(const void *left, const void *right)
{
    const struct link *first = left, *second = right;
    if (first->a != second->a)
        return first->a < second->a ? -1 : 1;
    return (first->b > second->b) - (first->b < second->b);
}

struct link *links_not_in(const struct rt_tree *tree, const struct rt_tree *other, size_t *count)
{
    struct link *links = allocate(rt_tree_racks(tree), sizeof *links);
    *count = 0;
    for (uint32_t rack = 0; rack < rt_tree_racks(tree); rack++) {
        uint32_t parent = rt_tree_parent(tree, rack);
        if (parent == RT_NONE || (other && rt_tree_linked(other, rack, parent)))
            continue;
        links[(*count)++] =
            rack < parent ? (struct link){rack, parent, rack} : (struct link){parent, rack, rack};
    }
    qsort(links, *count, sizeof *links, compare_links);
    return links;
}
