// SPDX-License-Identifier: MIT
/* Moves in which the two ends of a path trade places. */
#include "optimizer/renumber/moves.h"

/* Turns round what has joined so far, for traffic that moves the opposite way. */
static void negate_joining(struct rt_path *path)
{
    for (uint32_t i = 0; i <= path->length; i++)
        path->joining[i] = -path->joining[i];
}

/* The rise in cost when the near end of the joining traffic moves from the first stop to the last.
 */
static int64_t rise_end_to_end(const struct rt_path *path)
{
    int64_t rise = 0;
    for (uint32_t i = 0; i <= path->length; i++)
        rise += path->joining[i] * ((int64_t)path->length - 2 * (int64_t)i);
    return rise;
}

static uint32_t swapped(uint32_t rack, uint32_t a, uint32_t b)
{
    return rack == a ? b : rack == b ? a : rack;
}

/* Lists the two racks first, each with the parent of the other, and then their children. */
static size_t list_rack_swap(struct rt_walk *walk, uint32_t a, uint32_t b)
{
    const struct rt_place *places = walk->wiring.places;
    size_t count = 2;
    for (unsigned side = 0; side < 2; side++) {
        uint32_t rack = side ? b : a, other = side ? a : b;
        walk->relinks[side] = (struct rt_relink){other, swapped(places[rack].parent, a, b), 0};
        const uint32_t *children = rt_live_tree_children(&walk->wiring, rack);
        for (unsigned slot = 0; slot < places[rack].children; slot++)
            if (children[slot] != other)
                walk->relinks[count++] = (struct rt_relink){children[slot], other, 0};
    }
    return count;
}

/* Whether `rack` has ports enough for the links of `other`. */
static bool has_ports_for(const struct rt_walk *walk, uint32_t rack, uint32_t other)
{
    const struct rt_place *place = &walk->wiring.places[other];
    return rack < walk->rules->first_stub || place->children + (place->parent != RT_NONE) == 1;
}

bool rt_swap_racks(struct rt_walk *walk, const struct rt_move *move)
{
    uint32_t a = move->rack, b = move->target;
    struct rt_path *path = &walk->path;
    struct rt_place *places = walk->wiring.places;
    bool twins =
        places[a].parent == places[b].parent && places[a].children + places[b].children == 0;
    if (a == b || twins || !has_ports_for(walk, a, b) || !has_ports_for(walk, b, a))
        return false;
    rt_path_trace(path, b, a);
    rt_path_add_rack(path, a, b);
    negate_joining(path);
    rt_path_add_rack(path, b, a);
    int64_t rise = rise_end_to_end(path);
    /* At best, every link that the swap takes up is a new one, whose price comes back. */
    double refund = walk->link_price * (2 + places[a].children + places[b].children);
    if ((double)rise > move->allowance + refund)
        return false;
    size_t count = list_rack_swap(walk, a, b);
    if (!rt_walk_admit(walk, count, rise, move->allowance))
        return false;
    if (walk->is_scout)
        return true;

    rt_path_shift_loads(path, 0, path->length);
    for (size_t i = 0; i < count; i++)
        walk->relinks[i].load = places[swapped(walk->relinks[i].rack, a, b)].load;
    uint8_t digit = places[a].digit;
    places[a].digit = places[b].digit;
    places[b].digit = digit;
    rt_walk_relink(walk, count);
    return true;
}

bool rt_swap_subtrees(struct rt_walk *walk, const struct rt_move *move)
{
    uint32_t a = move->rack, b = move->target;
    struct rt_path *path = &walk->path;
    const struct rt_place *places = walk->wiring.places;
    if (places[a].parent == places[b].parent)
        return false;
    rt_path_trace(path, b, a);
    if (path->top == 0 || path->top == path->length)
        return false;
    /* Traffic within and between the two subtrees joins at the ends, and keeps its hops. */
    rt_path_add_subtree(path, a, RT_NONE);
    negate_joining(path);
    rt_path_add_subtree(path, b, RT_NONE);
    path->joining[0] = path->joining[path->length] = 0;

    walk->relinks[0] = (struct rt_relink){a, places[b].parent, places[a].load};
    walk->relinks[1] = (struct rt_relink){b, places[a].parent, places[b].load};
    if (!rt_walk_admit(walk, 2, rise_end_to_end(path), move->allowance))
        return false;
    if (walk->is_scout)
        return true;
    rt_path_shift_loads(path, 1, path->length - 1);
    rt_walk_relink(walk, 2);
    return true;
}
