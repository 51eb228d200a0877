// SPDX-License-Identifier: MIT
#include "userspace/formats/report/outline.h"

#include "userspace/base/memory.h"

#include <stdlib.h>

static bool *choose_unfolded(const struct rt_tree *tree, uint32_t most)
{
    bool *unfolded = allocate(rt_tree_racks(tree), sizeof *unfolded);
    uint32_t *queue = allocate(rt_tree_racks(tree), sizeof *queue), shown = 0;
    queue[shown++] = rt_tree_root(tree);
    for (uint32_t i = 0; i < shown; i++) {
        unsigned count;
        const uint32_t *children = rt_tree_children(tree, queue[i], &count);
        if (count > most - shown)
            break;
        unfolded[queue[i]] = true;
        for (unsigned c = 0; c < count; c++)
            queue[shown++] = children[c];
    }
    free(queue);
    return unfolded;
}

struct outline_row *outline_tree(const struct rt_tree *tree, uint32_t most, uint32_t *count)
{
    struct outline_row *rows = allocate(rt_tree_racks(tree), sizeof *rows);
    *count = 0;
    if (rt_tree_racks(tree) == 0)
        return rows;
    bool *unfolded = choose_unfolded(tree, most);
    struct outline_row *stack = allocate(rt_tree_racks(tree), sizeof *stack);
    size_t height = 0;
    stack[height++] = (struct outline_row){.rack = rt_tree_root(tree), .last = true};
    while (height > 0) {
        struct outline_row *row = &rows[(*count)++];
        *row = stack[--height];
        if (!unfolded[row->rack]) {
            row->folded = rt_tree_size(tree, row->rack) - 1;
            continue;
        }
        unsigned child_count;
        const uint32_t *children = rt_tree_children(tree, row->rack, &child_count);
        for (unsigned c = child_count; c > 0; c--)
            stack[height++] =
                (struct outline_row){.rack = children[c - 1], .last = c == child_count};
    }
    free(stack);
    free(unfolded);
    return rows;
}
