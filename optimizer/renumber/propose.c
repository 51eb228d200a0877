// SPDX-License-Identifier: MIT
#include "optimizer/renumber/propose.h"

#include <math.h>

enum { STEPS_PER_PROPOSAL = 40, STEPS_PER_CHOICE = 3 };
/* Moves of up to this many active racks get every turn. With few links to spend, large moves are
 * the ones that pay. */
enum { SMALL_MOVE = 4, SMALL_MOVE_BY_LINKS = 60 };

static uint32_t draw(struct rt_walk *walk, uint32_t limit)
{
    return rt_random_below(&walk->random, limit);
}

static bool chance(struct rt_walk *walk, uint32_t percent)
{
    return draw(walk, 100) < percent;
}

/* Racks whose traffic is small beside the temperature only drift, and those whose traffic is small
 * beside the price of a link cannot pay for one, so both get fewer turns. */
void rt_choose_active(struct rt_walk *walk)
{
    const struct rt_rules *rules = walk->rules;
    const struct rt_place *places = walk->wiring.places;
    uint32_t racks = walk->wiring.racks - rules->keep_identifiers;
    double drift = 10 * walk->temperature, enough = drift + walk->link_price / 4;
    double least = enough * fmax(1.0 / 64, 8.0 / racks);
    walk->active_count = walk->unlinked_count = 0;
    for (uint32_t rack = 0; rack < racks; rack++) {
        int64_t traffic = rules->graph->traffic[rack], load = places[rack].load;
        double stake = (double)(traffic > load ? traffic : load) + least;
        walk->active[walk->active_count] = rack;
        bool is_paid_for = rt_is_new_link(rules, rack, places[rack].parent);
        walk->active_count +=
            stake >= (is_paid_for ? drift : enough) * rt_random_share(&walk->random);
        uint32_t former = rules->current ? rules->current[rack] : RT_NONE;
        if (former != RT_NONE && places[rack].parent != former && places[former].parent != rack)
            walk->unlinked[walk->unlinked_count++] = rack;
    }
    walk->active_count += walk->active_count == 0;
    walk->turn = draw(walk, walk->active_count);
    walk->path.steps += STEPS_PER_CHOICE * racks;
}

/* RT_NONE for a leaf. */
static uint32_t draw_child(struct rt_walk *walk, uint32_t rack)
{
    unsigned count = walk->wiring.places[rack].children;
    return count ? rt_live_tree_children(&walk->wiring, rack)[draw(walk, count)] : RT_NONE;
}

/* Takes `hops` random links, never the one just taken. */
static uint32_t wander(struct rt_walk *walk, uint32_t rack, unsigned hops)
{
    for (uint32_t last = RT_NONE; hops > 0; hops--) {
        const struct rt_place *place = &walk->wiring.places[rack];
        uint32_t slot = draw(walk, place->children + 1U);
        uint32_t next = slot < place->children ? rt_live_tree_children(&walk->wiring, rack)[slot]
                                               : place->parent;
        if (next == last)
            next = place->parent == last ? draw_child(walk, rack) : place->parent;
        if (next == RT_NONE)
            break;
        last = rack;
        rack = next;
    }
    return rack;
}

/* Some rack of the subtree of `top`, but none below its child `without`. */
static uint32_t draw_member(struct rt_walk *walk, uint32_t top, uint32_t without)
{
    while (draw(walk, 4) > 0 || walk->rules->graph->traffic[top] == 0) {
        uint32_t child = draw_child(walk, top);
        if (child == RT_NONE || child == without)
            break;
        top = child;
    }
    return top;
}

static uint32_t draw_peer(struct rt_walk *walk, uint32_t rack)
{
    return rt_peers_draw_peer(walk->rules->graph, rack, &walk->random);
}

/* Pricing a move takes time in proportion to the racks that it carries, so large ones get fewer
 * turns. Only active racks count. */
static bool gets_turn(struct rt_walk *walk, const struct rt_move *move)
{
    const struct rt_place *places = walk->wiring.places;
    uint32_t size = places[move->rack].size;
    if (move->attempt == rt_swap_racks)
        return true;
    if (move->attempt == rt_swap_subtrees)
        size = (size + places[move->target].size) / 2;
    else if (move->attempt == rt_carry && move->heir != RT_NONE)
        size -= places[move->heir].size;
    uint64_t small =
        (uint64_t)(walk->rules->current ? SMALL_MOVE_BY_LINKS : SMALL_MOVE) * walk->wiring.racks;
    return (uint64_t)draw(walk, size) * walk->active_count < small;
}

/* Two draws as arguments of one call would be made in an order that differs between platforms. */
static uint32_t near_peer(struct rt_walk *walk, uint32_t rack, uint32_t steps)
{
    return wander(walk, draw_peer(walk, rack), steps);
}

static void propose_rack_swap(struct rt_walk *walk, struct rt_move *move)
{
    move->attempt = rt_swap_racks;
    if (chance(walk, 25))
        move->target = wander(walk, move->rack, 1 + draw(walk, 4));
    else
        move->target = near_peer(walk, move->rack, 1 + draw(walk, 3));
}

static void propose_subtree_swap(struct rt_walk *walk, struct rt_move *move)
{
    const struct rt_place *places = walk->wiring.places, *place = &places[move->rack];
    move->attempt = rt_swap_subtrees;
    if (chance(walk, 30) && place->parent != RT_NONE) {
        move->target = wander(walk, place->parent, 2 + draw(walk, 3));
        return;
    }
    /* Beside a subtree of like size that holds a peer. */
    uint32_t other = draw_peer(walk, draw_member(walk, move->rack, RT_NONE));
    while (places[other].parent != RT_NONE && places[places[other].parent].size <= place->size) {
        other = places[other].parent;
        walk->path.steps++;
    }
    move->target = wander(walk, other, 1 + draw(walk, 3));
}

static void propose_carry(struct rt_walk *walk, struct rt_move *move)
{
    move->attempt = rt_carry;
    move->heir = chance(walk, 70) ? draw_child(walk, move->rack) : RT_NONE;
    move->reach = chance(walk, 30) ? draw(walk, 2) : UINT32_MAX;
    if (chance(walk, 15)) {
        move->target = wander(walk, move->rack, 2 + draw(walk, 3));
    } else {
        uint32_t member = draw_member(walk, move->rack, move->heir);
        move->target = near_peer(walk, member, draw(walk, 2));
    }
}

static void propose_exchange(struct rt_walk *walk, struct rt_move *move)
{
    move->attempt = rt_exchange;
    move->inside = draw_member(walk, move->rack, RT_NONE);
    move->target = near_peer(walk, move->inside, draw(walk, 2));
}

static void propose_any(struct rt_walk *walk, struct rt_move *move)
{
    /* The mix was tuned on data-centre and HPC traces. */
    uint32_t kind = draw(walk, 100);
    if (kind < 35)
        propose_rack_swap(walk, move);
    else if (kind < 55)
        propose_subtree_swap(walk, move);
    else if (kind < 90)
        propose_carry(walk, move);
    else
        propose_exchange(walk, move);
}

/* A move that would link `rack` to `target` again. */
static void propose_restoring(struct rt_walk *walk, struct rt_move *move, uint32_t target)
{
    uint32_t kind = draw(walk, 4), rack = move->rack;
    if (kind < 2) {
        move->attempt = kind == 0 ? rt_swap_racks : rt_swap_subtrees;
        move->target = wander(walk, target, 1);
    } else if (kind == 2) {
        move->attempt = rt_carry;
        move->heir = chance(walk, 50) ? draw_child(walk, rack) : RT_NONE;
        move->target = wander(walk, target, draw(walk, 2));
        move->reach = 1;
    } else {
        rt_path_trace(&walk->path, rack, target);
        move->attempt = rt_exchange;
        move->rack = walk->path.stops[draw(walk, walk->path.top)];
        move->inside = rack;
        move->target = target;
    }
}

/* `to`, or half of the time any stop on the way there. */
static uint32_t draw_stop(struct rt_walk *walk, uint32_t from, uint32_t to)
{
    if (from == to || chance(walk, 50))
        return to;
    rt_path_trace(&walk->path, from, to);
    return walk->path.stops[1 + draw(walk, walk->path.length)];
}

/* A part that holds a run of identifiers keeps every subtree contiguous wherever it goes on the way
 * to the identifier just before or after that run; the stub above the root closes the circle. Its
 * link may start anywhere on the way to either end of the run. And a leaf may swap with its parent.
 */
static void propose_in_order(struct rt_walk *walk, struct rt_move *move)
{
    const struct rt_place *places = walk->wiring.places, *place = &places[move->rack];
    uint32_t stub = walk->rules->first_stub, low = place->low, high = place->high;
    uint32_t kind = draw(walk, 8), child = kind < 5 ? draw_child(walk, move->rack) : RT_NONE;
    if (kind == 0 && child != RT_NONE && places[child].children == 0) {
        move->attempt = rt_swap_racks;
        move->target = move->rack;
        move->rack = child;
        return;
    }
    move->attempt = rt_carry;
    move->reach = chance(walk, 50) ? 0 : UINT32_MAX;
    if (child != RT_NONE && places[child].low == low) {
        move->heir = child;
        low = places[child].high + 1;
    } else if (child != RT_NONE && places[child].high == high) {
        move->heir = child;
        high = places[child].low - 1;
    } else if (chance(walk, 50)) {
        move->attempt = rt_exchange;
        move->inside = draw_stop(walk, move->rack, chance(walk, 50) ? low : high);
    }
    uint32_t beside = chance(walk, 50) ? high + 1 : low > 0 ? low - 1 : stub;
    move->target = draw_stop(walk, move->rack, beside);
}

bool rt_propose(struct rt_walk *walk, struct rt_move *move)
{
    const struct rt_rules *rules = walk->rules;
    walk->path.steps += STEPS_PER_PROPOSAL;
    *move = (struct rt_move){.heir = RT_NONE};
    uint32_t former = RT_NONE;
    if (walk->unlinked_count > 0 && chance(walk, 15)) {
        /* Near a link that was removed: to put it back, or to make more of the change. */
        uint32_t below = walk->unlinked[draw(walk, walk->unlinked_count)];
        uint32_t above = rules->current[below];
        bool upward = chance(walk, 50), restoring = chance(walk, 50);
        move->rack = wander(walk, upward ? below : above, restoring ? 0 : draw(walk, 3));
        former = !restoring ? RT_NONE : upward ? above : below;
    } else {
        /* In order, which is kind to the cache. */
        move->rack = walk->active[walk->turn];
        walk->turn = walk->turn + 1 < walk->active_count ? walk->turn + 1 : 0;
    }

    if (!rules->keep_identifiers && former != RT_NONE)
        propose_restoring(walk, move, former);
    else if (!rules->keep_identifiers)
        propose_any(walk, move);
    else if (move->rack != rules->first_stub)
        propose_in_order(walk, move);
    if (!move->attempt || !gets_turn(walk, move))
        return false;
    move->allowance = -walk->temperature * logf((float)(1 - rt_random_share(&walk->random)));
    return true;
}
