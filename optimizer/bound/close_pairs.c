// SPDX-License-Identifier: MIT
/* The centroid tree has the most pairs within d hops, for every d at once: see README.md.
 * So count its pairs by distance, without building it. */
#include "optimizer/bound/close_pairs.h"

enum { LEVELS = RT_FAR / 2 };

struct census {
    unsigned height;
    uint64_t at_depth[LEVELS];
    uint64_t pairs_at[RT_FAR];
};

static const struct census lone_rack = {.at_depth = {1}};

static void attach(struct census *tree, const struct census *child, uint64_t copies)
{
    for (; copies; copies--) {
        for (unsigned d = 0; d <= 2 * child->height; d++)
            tree->pairs_at[d] += child->pairs_at[d];
        for (unsigned a = 0; a <= tree->height; a++)
            for (unsigned b = 0; b <= child->height; b++)
                tree->pairs_at[a + b + 1] += tree->at_depth[a] * child->at_depth[b];
        for (unsigned b = 0; b <= child->height; b++)
            tree->at_depth[b + 1] += child->at_depth[b];
        if (tree->height <= child->height)
            tree->height = child->height + 1;
    }
}

/* A root with `arms` subtrees, full down to depth `height` - 1, with `leaves` racks at `height`.
 * perfect[h] is the full k-ary tree of height h. */
static struct census filled_from_left(const struct census *perfect, unsigned k, unsigned arms,
                                      unsigned height, uint64_t leaves)
{
    struct census tree = lone_rack;
    uint64_t per_arm = perfect[height - 1].at_depth[height - 1];
    attach(&tree, &perfect[height - 1], leaves / per_arm);
    if (height == 1)
        return tree;
    if (leaves % per_arm) {
        struct census partial = filled_from_left(perfect, k, k, height - 1, leaves % per_arm);
        attach(&tree, &partial, 1);
    }
    attach(&tree, &perfect[height - 2], arms - (leaves + per_arm - 1) / per_arm);
    return tree;
}

void rt_most_close_pairs(uint32_t racks, unsigned k, uint64_t within[RT_FAR])
{
    struct census perfect[LEVELS];
    perfect[0] = lone_rack;
    unsigned height = 1;
    uint64_t leaves = racks ? racks - 1 : 0;
    for (uint64_t level = k + 1; leaves > level; level *= k, height++) {
        leaves -= level;
        perfect[height] = lone_rack;
        attach(&perfect[height], &perfect[height - 1], k);
    }
    struct census centroid = filled_from_left(perfect, k, k + 1, height, leaves);
    within[0] = 0;
    for (unsigned d = 1; d < RT_FAR; d++)
        within[d] = within[d - 1] + centroid.pairs_at[d];
}
