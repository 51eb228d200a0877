// SPDX-License-Identifier: MIT
#include "optimizer/renumber/fit.h"

#include "optimizer/renumber/parents.h"

#include <stdlib.h>

enum { MAX_ROOTS_TRIED = 64 };

struct fit {
    unsigned k;
    bool in_order, routing_based;
    uint32_t racks, *parents;
    /* The children of each rack, from the highest down. */
    uint32_t *last_child, *previous;
};

static void list_children(struct fit *fit)
{
    for (uint32_t rack = 0; rack < fit->racks; rack++)
        fit->last_child[rack] = RT_NONE;
    for (uint32_t rack = 0; rack < fit->racks; rack++) {
        if (fit->parents[rack] != RT_NONE) {
            fit->previous[rack] = fit->last_child[fit->parents[rack]];
            fit->last_child[fit->parents[rack]] = rack;
        }
    }
}

static bool is_after(const struct fit *fit, uint32_t child, uint32_t parent)
{
    return !fit->in_order || child > parent;
}

/* How many children a rack has too many, if given `more` after it. */
static unsigned excess(const struct fit *fit, uint32_t rack, unsigned more)
{
    unsigned all = more, after = more;
    for (uint32_t child = fit->last_child[rack]; child != RT_NONE; child = fit->previous[child]) {
        all++;
        after += is_after(fit, child, rack);
    }
    unsigned allowed = fit->k - (fit->routing_based && (after == 0 || after == all));
    return all > allowed ? all - allowed : 0;
}

static uint64_t excess_if_rooted_at(struct fit *fit, uint32_t root)
{
    rt_reroot(fit->parents, root);
    list_children(fit);
    uint64_t total = 0;
    for (uint32_t rack = 0; rack < fit->racks; rack++)
        total += excess(fit, rack, 0);
    return total;
}

/* Any rack on the way from the first identifier to the last can be the root of a search tree. */
static void choose_root(struct fit *fit, uint32_t root)
{
    uint64_t least = excess_if_rooted_at(fit, root);
    uint32_t candidates[MAX_ROOTS_TRIED], count = 0;
    rt_reroot(fit->parents, 0);
    for (uint32_t rack = fit->racks - 1; rack != 0 && count < MAX_ROOTS_TRIED - 1;
         rack = fit->parents[rack])
        candidates[count++] = rack;
    candidates[count++] = 0;
    for (uint32_t i = 0; i < count && least > 0; i++) {
        uint64_t total = excess_if_rooted_at(fit, candidates[i]);
        if (total < least) {
            least = total;
            root = candidates[i];
        }
    }
    rt_reroot(fit->parents, root);
}

/* Of two neighbouring children on one side, hands the later down the near edge of the earlier, to
 * the first rack with room or else the last. Subtrees stay contiguous. */
static void hand_down(struct fit *fit, uint32_t rack)
{
    uint32_t *link = &fit->last_child[rack];
    while (is_after(fit, *link, rack) != is_after(fit, fit->previous[*link], rack))
        link = &fit->previous[*link];
    uint32_t child = *link, host = fit->previous[child];
    *link = host;
    while (excess(fit, host, 1) > 0 && is_after(fit, fit->last_child[host], host))
        host = fit->last_child[host];
    fit->parents[child] = host;
    fit->previous[child] = fit->last_child[host];
    fit->last_child[host] = child;
}

static void hand_down_excess(struct fit *fit, uint32_t root, uint32_t *queue)
{
    list_children(fit);
    uint32_t count = 0;
    queue[count++] = root;
    for (uint32_t next = 0; next < count; next++) {
        uint32_t rack = queue[next];
        while (excess(fit, rack, 0) > 0)
            hand_down(fit, rack);
        for (uint32_t child = fit->last_child[rack]; child != RT_NONE; child = fit->previous[child])
            queue[count++] = child;
    }
}

/* Hangs racks first..end-1 from `parent` as a balanced binary search tree. */
static void hang_balanced(uint32_t *parents, uint32_t parent, uint32_t first, uint32_t end)
{
    while (first < end) {
        uint32_t middle = first + (end - first) / 2;
        parents[middle] = parent;
        hang_balanced(parents, middle, first, middle);
        parent = middle;
        first = middle + 1;
    }
}

static uint32_t root_of(const uint32_t *parents)
{
    uint32_t rack = 0;
    while (parents[rack] != RT_NONE)
        rack = parents[rack];
    return rack;
}

static bool fit_known_racks(const struct rt_build_options *options, uint32_t *parents)
{
    const struct rt_tree *current = options->current;
    size_t known = rt_tree_racks(current);
    uint32_t *space = calloc(3 * known, sizeof *space);
    if (!space)
        return false;
    struct fit fit = {
        .k = options->k,
        .in_order = options->algorithm == RT_DP,
        .routing_based = options->routing_based,
        .racks = rt_tree_racks(current),
        .parents = parents,
        .last_child = space,
        .previous = space + known,
    };
    uint32_t deepest = 0;
    for (uint32_t rack = 0; rack < known; rack++) {
        parents[rack] = rt_tree_parent(current, rack);
        deepest = rt_tree_depth(current, rack) > rt_tree_depth(current, deepest) ? rack : deepest;
    }
    /* As the root, a leaf leaves every other rack all of its ports. */
    if (fit.in_order)
        choose_root(&fit, rt_tree_root(current));
    else
        rt_reroot(parents, deepest);
    hand_down_excess(&fit, root_of(parents), space + 2 * known);
    free(space);
    return true;
}

bool rt_fit_current(const struct rt_build_options *options, uint32_t racks, uint32_t *parents)
{
    uint32_t known = rt_tree_racks(options->current);
    if (known > 0 && !fit_known_racks(options, parents))
        return false;
    if (known == racks)
        return true;
    /* The first new rack becomes the root, between the old racks and the other new ones. */
    if (known > 0)
        parents[root_of(parents)] = known;
    parents[known] = RT_NONE;
    hang_balanced(parents, known, known + 1, racks);
    return true;
}
