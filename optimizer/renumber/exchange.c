// SPDX-License-Identifier: MIT
/* The move that replaces one link by another across the same cut. The two sides do not affect each
 * other: each pays for the way from its end of the link to where the crossing traffic joins. */
#include "optimizer/renumber/moves.h"

#include <math.h>

/* Leaves in `joining` both ends of the traffic that crosses link `cut`, and nothing else. */
static void find_crossing(struct rt_walk *walk, uint32_t cut)
{
    struct rt_path *path = &walk->path;
    int64_t counted = 0;
    for (uint32_t i = 0; i <= cut; i++) {
        rt_path_add_subtree(path, path->stops[i], i > 0 ? path->stops[i - 1] : RT_NONE);
        int64_t crossing = 0;
        for (uint32_t j = cut + 1; j <= path->length; j++)
            crossing += path->joining[j];
        walk->sums[i] = crossing - counted;
        counted = crossing;
        path->steps += path->length - cut;
    }
    for (uint32_t i = 0; i <= cut; i++)
        path->joining[i] = walk->sums[i];
}

/* Sets sums[i] to the rise in cost if the link's end moves from stop `from` to stop i, for all as
 * far as `to`. Fills `choices` with `from`, the best other stop with a spare port, and `to` if it
 * has one, since that is where an old link would be restored. Returns how many there are. */
static unsigned price_side(struct rt_walk *walk, uint32_t from, uint32_t to, int64_t crossing,
                           uint32_t choices[3])
{
    const struct rt_path *path = &walk->path;
    uint32_t best = from;
    int64_t behind = 0, rise = 0;
    walk->sums[from] = 0;
    for (uint32_t i = from; i != to;) {
        behind += path->joining[i];
        rise += 2 * behind - crossing;
        i = to > from ? i + 1 : i - 1;
        walk->sums[i] = rise;
        if (walk->wiring.places[path->stops[i]].spare_ports > 0 &&
            (best == from || rise < walk->sums[best]))
            best = i;
    }
    unsigned count = 0;
    choices[count++] = from;
    if (best != from)
        choices[count++] = best;
    if (best != to && walk->wiring.places[path->stops[to]].spare_ports > 0)
        choices[count++] = to;
    return count;
}

static bool move_link(struct rt_walk *walk, const struct rt_move *move, uint32_t cut,
                      uint32_t inner, uint32_t outer)
{
    struct rt_path *path = &walk->path;
    const uint32_t *stops = path->stops;
    int64_t crossing = rt_path_link(path, cut)->load;
    size_t count = 0;
    walk->relinks[count++] = (struct rt_relink){stops[inner], stops[outer], crossing};
    for (uint32_t i = inner; i < cut; i++) {
        int64_t load = rt_path_link(path, i)->load + walk->sums[i] - walk->sums[i + 1];
        walk->relinks[count++] = (struct rt_relink){stops[i + 1], stops[i], load};
    }
    if (!rt_walk_admit(walk, count, walk->sums[inner] + walk->sums[outer], move->allowance))
        return false;
    if (walk->is_scout)
        return true;
    for (uint32_t i = cut + 1; i < outer; i++)
        rt_path_link(path, i)->load += walk->sums[i + 1] - walk->sums[i];
    rt_walk_relink(walk, count);
    return true;
}

bool rt_exchange(struct rt_walk *walk, const struct rt_move *move)
{
    uint32_t top = move->rack;
    struct rt_path *path = &walk->path;
    const struct rt_place *places = walk->wiring.places;
    uint32_t cut = places[move->inside].depth - places[top].depth;
    rt_path_trace(path, move->inside, move->target);
    if (path->top <= cut || path->length < 2)
        return false;
    find_crossing(walk, cut);

    uint32_t inners[3], outers[3], inner = cut, outer = cut + 1;
    unsigned inner_count = price_side(walk, cut, 0, places[top].load, inners);
    unsigned outer_count = price_side(walk, cut + 1, path->length, places[top].load, outers);
    double least = INFINITY;
    /* The first pair of choices is the link as it stands. */
    for (unsigned pair = 1; pair < inner_count * outer_count; pair++) {
        uint32_t i = inners[pair % inner_count], j = outers[pair / inner_count];
        double price =
            (double)(walk->sums[i] + walk->sums[j]) +
            walk->link_price * rt_is_new_link(walk->rules, path->stops[i], path->stops[j]);
        if (price < least) {
            least = price;
            inner = i;
            outer = j;
        }
    }
    return least < INFINITY && move_link(walk, move, cut, inner, outer);
}
