// SPDX-License-Identifier: MIT
/* The move that carries a subtree along a path. */
#include "optimizer/renumber/moves.h"

#include <math.h>

/* At a spare port of the stop, or in the link just before it. */
struct spot {
    uint32_t stop;
    bool in_link;
    int64_t rise;
    double price;
};

static void consider(const struct rt_walk *walk, struct spot *best, struct spot spot, int new_links)
{
    spot.price = (double)spot.rise + walk->link_price * new_links;
    if (spot.price < best->price)
        *best = spot;
}

/* The moving rack is at stop `start`: 1 if it has an heir, and so leaves a link behind, else 0. */
static struct spot best_spot(const struct rt_walk *walk, uint32_t start, uint32_t first,
                             int64_t traffic)
{
    const struct rt_path *path = &walk->path;
    const struct rt_rules *rules = walk->rules;
    const struct rt_place *places = walk->wiring.places;
    const uint32_t *stops = path->stops;
    uint32_t rack = stops[start];
    bool fits_in_link = start == 1 || places[rack].spare_ports > 0;

    struct spot best = {.price = INFINITY};
    int64_t behind = path->joining[0], rise = start == 1 ? -rt_path_link(path, 0)->load : 0;
    for (uint32_t i = start + 1; i <= path->length; i++) {
        rise += 2 * behind - traffic;
        behind += path->joining[i];
        if (i < first)
            continue;
        int new_link = rt_is_new_link(rules, rack, stops[i]);
        if (places[stops[i]].spare_ports > 0 && i > 1)
            consider(walk, &best, (struct spot){i, false, rise + traffic, 0}, new_link);
        if (fits_in_link && i > start + 1)
            consider(walk, &best, (struct spot){i, true, rise + rt_path_link(path, i - 1)->load, 0},
                     new_link + rt_is_new_link(rules, rack, stops[i - 1]) -
                         rt_is_new_link(rules, stops[i - 1], stops[i]));
    }
    return best;
}

static bool move_to(struct rt_walk *walk, const struct rt_move *move, struct spot spot,
                    int64_t traffic)
{
    uint32_t heir = move->heir;
    struct rt_path *path = &walk->path;
    uint32_t start = heir != RT_NONE, rack = path->stops[start];
    uint32_t near = path->stops[spot.stop - 1], far = path->stops[spot.stop];
    bool rising = spot.stop <= path->top;

    /* The heir, the rack, and whatever comes to hang from it. */
    struct rt_relink *relinks = walk->relinks, *moved = relinks + start;
    relinks[0] = (struct rt_relink){heir, walk->wiring.places[rack].parent, 0};
    *moved = (struct rt_relink){rack, spot.in_link && !rising ? near : far, traffic};
    if (spot.in_link)
        moved[1] = (struct rt_relink){rising ? near : far, rack, 0};
    size_t count = start + 1 + spot.in_link;
    if (!rt_walk_admit(walk, count, spot.rise, move->allowance))
        return false;
    if (walk->is_scout)
        return true;

    const struct rt_place *last_link = rt_path_link(path, spot.stop - 1);
    int64_t far_load = last_link->load;
    rt_path_shift_loads(path, start, spot.stop);
    if (heir != RT_NONE)
        relinks[0].load = rt_path_link(path, 1)->load;
    if (spot.in_link) {
        moved[0].load = rising ? far_load : last_link->load;
        moved[1].load = rising ? last_link->load : far_load;
    }
    rt_walk_relink(walk, count);
    return true;
}

bool rt_carry(struct rt_walk *walk, const struct rt_move *move)
{
    uint32_t rack = move->rack, heir = move->heir, target = move->target, reach = move->reach;
    struct rt_path *path = &walk->path;
    uint32_t parent = walk->wiring.places[rack].parent, start = heir != RT_NONE;
    if (parent == RT_NONE)
        return false;
    /* With an heir the path begins one stop behind the rack, which sets the traffic within the
     * moving part apart from all other traffic. */
    rt_path_trace(path, start ? heir : rack, target);
    if (start && path->top == 0)
        rt_path_trace(path, parent, target);
    else if (path->top <= start)
        return false;
    if (path->length < 2)
        return false;

    rt_path_add_subtree(path, rack, heir);
    path->joining[start] = 0;
    int64_t traffic = 0;
    for (uint32_t i = 0; i <= path->length; i++)
        traffic += path->joining[i];
    uint32_t first = reach < path->length ? path->length - reach : 0;
    struct spot spot = best_spot(walk, start, first, traffic);
    return spot.stop > 0 && move_to(walk, move, spot, traffic);
}
