// SPDX-License-Identifier: MIT
#include "optimizer/renumber/numbering.h"

#include "optimizer/renumber/parents.h"

#include <stdlib.h>

enum { MAX_ROOTS = 6, WORK_PER_RACK = 64 };

/* A rack, or the subtree of one of its children: something that takes a run of identifiers. */
struct block {
    /* The child's place in the levels, or the rack's own. */
    uint32_t index, size;
    /* An identifier typical of those that its racks want. */
    uint32_t key;
};

struct layout {
    uint32_t racks;
    const uint32_t *wanted;
    struct rt_levels levels;
    /* By place in the levels: each subtree as one block, and where its run starts. */
    struct block *subtrees;
    uint32_t *starts;
    /* The racks in the order of their identifiers. */
    uint32_t *sequence;
    uint64_t work;
};

/* The blocks of one rack by rising key; returns their number. */
static unsigned list_blocks(const struct layout *layout, uint32_t index, struct block *blocks)
{
    const struct rt_levels *levels = &layout->levels;
    unsigned count = 0;
    blocks[count++] = (struct block){index, 1, layout->wanted[levels->order[index]]};
    for (uint32_t child = levels->first_child[index]; child < levels->first_child[index + 1];
         child++) {
        unsigned at = count++;
        for (; at > 0 && blocks[at - 1].key > layout->subtrees[child].key; at--)
            blocks[at] = blocks[at - 1];
        blocks[at] = layout->subtrees[child];
    }
    return count;
}

/* A subtree's key is a median, so that a few newcomers do not shift it. */
static void find_keys(struct layout *layout)
{
    struct block blocks[RT_MAX_K + 1];
    for (uint32_t index = layout->racks; index-- > 0;) {
        unsigned count = list_blocks(layout, index, blocks), middle = 0;
        uint32_t size = 0;
        for (unsigned i = 0; i < count; i++)
            size += blocks[i].size;
        for (uint32_t passed = blocks[0].size; passed <= size / 2; passed += blocks[middle].size)
            middle++;
        layout->subtrees[index] = (struct block){index, size, blocks[middle].key};
    }
}

/* How many of `count` racks would be content in a run that begins at `start`. */
static uint32_t content(const struct layout *layout, const uint32_t *racks, uint32_t count,
                        uint32_t start)
{
    uint32_t total = 0;
    for (uint32_t i = 0; i < count; i++)
        total += layout->wanted[racks[i]] == start + i + 1;
    return total;
}

static void reverse(uint32_t *racks, uint32_t count)
{
    for (uint32_t i = 0; i < count / 2; i++) {
        uint32_t rack = racks[i];
        racks[i] = racks[count - 1 - i];
        racks[count - 1 - i] = rack;
    }
}

/* Swaps two neighbouring blocks if more racks are then content. */
static void swap_if_better(struct layout *layout, struct block *pair, uint32_t start)
{
    uint32_t *racks = layout->sequence + start, first = pair[0].size, second = pair[1].size;
    if (layout->work > (uint64_t)layout->racks * WORK_PER_RACK)
        return;
    layout->work += first + second;
    if (content(layout, racks, first, start + second) +
            content(layout, racks + first, second, start) <=
        content(layout, racks, first + second, start))
        return;
    reverse(racks, first);
    reverse(racks + first, second);
    reverse(racks, first + second);
    struct block block = pair[0];
    pair[0] = pair[1];
    pair[1] = block;
}

/* Deals out the runs from the root down; with `improving`, `sequence` holds the last deal. */
static void deal(struct layout *layout, bool improving)
{
    struct block blocks[RT_MAX_K + 1];
    layout->starts[0] = 0;
    for (uint32_t index = 0; index < layout->racks; index++) {
        unsigned count = list_blocks(layout, index, blocks);
        uint32_t start = layout->starts[index];
        for (unsigned i = 0; i < count; start += blocks[i++].size) {
            if (improving && i + 1 < count)
                swap_if_better(layout, blocks + i, start);
            if (blocks[i].index == index)
                layout->sequence[start] = layout->levels.order[index];
            else
                layout->starts[blocks[i].index] = start;
        }
    }
}

struct choice {
    uint32_t root, content;
    uint32_t *identifiers;
};

static bool try_root(struct layout *layout, uint32_t *parents, uint32_t root, struct choice *best)
{
    rt_reroot(parents, root);
    if (!rt_levels_init(&layout->levels, parents, layout->racks))
        return false;
    layout->work = 0;
    find_keys(layout);
    deal(layout, false);
    deal(layout, true);
    rt_levels_release(&layout->levels);
    uint32_t total = content(layout, layout->sequence, layout->racks, 0);
    if (best->root == RT_NONE || total > best->content) {
        best->root = root;
        best->content = total;
        for (uint32_t i = 0; i < layout->racks; i++)
            best->identifiers[layout->sequence[i]] = i + 1;
    }
    return true;
}

/* A root needs a spare port. Lists the current root, the rack nearest the centre, and some on the
 * way from the first identifier to the last, where a root splits no subtree. 0 without memory. */
static unsigned list_roots(const struct layout *layout, unsigned k, uint32_t *parents,
                           const struct rt_tree *current, uint32_t roots[MAX_ROOTS])
{
    uint32_t racks = layout->racks, *degrees = layout->starts, first = 0, last = 0, nearest = 0;
    struct rt_levels levels;
    if (!rt_root_at_centre(parents, racks) || !rt_levels_init(&levels, parents, racks))
        return 0;
    for (uint32_t i = 0; i < racks; i++) {
        uint32_t rack = levels.order[i];
        degrees[rack] = levels.first_child[i + 1] - levels.first_child[i] + (i > 0);
        first = layout->wanted[rack] == 1 ? rack : first;
        last = layout->wanted[rack] == racks ? rack : last;
    }
    unsigned count = 0;
    if (current && rt_tree_racks(current) > 0 && degrees[rt_tree_root(current)] <= k)
        roots[count++] = rt_tree_root(current);
    while (degrees[levels.order[nearest]] > k)
        nearest++;
    roots[count++] = levels.order[nearest];
    rt_levels_release(&levels);
    if (!current)
        return count;
    rt_reroot(parents, first);
    for (uint32_t rack = last; rack != first && count < MAX_ROOTS - 1; rack = parents[rack])
        if (degrees[rack] <= k)
            roots[count++] = rack;
    if (degrees[first] <= k)
        roots[count++] = first;
    return count;
}

static bool choose(struct layout *layout, unsigned k, uint32_t *parents,
                   const struct rt_tree *current, struct choice *best)
{
    uint32_t roots[MAX_ROOTS];
    unsigned count = list_roots(layout, k, parents, current, roots);
    for (unsigned i = 0; i < count && best->content < layout->racks; i++)
        if (!try_root(layout, parents, roots[i], best))
            return false;
    return count > 0;
}

rt_status rt_number_tree(uint32_t racks, unsigned k, uint32_t *parents,
                         const struct rt_tree *current, struct rt_tree **tree)
{
    uint32_t *space = calloc(4 * (size_t)racks, sizeof *space);
    struct block *subtrees = calloc(racks, sizeof *subtrees);
    rt_status status = RT_NO_MEMORY;
    if (space && subtrees) {
        uint32_t *wanted = space, known = current ? rt_tree_racks(current) : 0;
        for (uint32_t rack = 0; rack < racks; rack++)
            wanted[rack] = rack < known ? rt_tree_identifier(current, rack) : rack + 1;
        struct layout layout = {
            .racks = racks,
            .wanted = wanted,
            .subtrees = subtrees,
            .starts = space + racks,
            .sequence = space + 2 * (size_t)racks,
        };
        struct choice best = {.root = RT_NONE, .identifiers = space + 3 * (size_t)racks};
        if (choose(&layout, k, parents, current, &best)) {
            rt_reroot(parents, best.root);
            status = rt_tree_new(racks, k, parents, best.identifiers, tree);
        }
    }
    free(space);
    free(subtrees);
    return status;
}
