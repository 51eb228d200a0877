// SPDX-License-Identifier: MIT
#include "optimizer/renumber/walk.h"

#include <stdlib.h>

/* The work of a move that is taken, in the steps of struct rt_path. */
enum { STEPS_PER_RELINK = 30, STEPS_PER_UPDATE = 6 };

bool rt_walk_allocate_scratch(struct rt_walk *walk, uint32_t racks)
{
    walk->wiring.queue = calloc(racks, sizeof *walk->wiring.queue);
    walk->path.stops = calloc(racks, sizeof *walk->path.stops);
    walk->path.joining = calloc(racks, sizeof *walk->path.joining);
    walk->relinks = calloc(racks, sizeof *walk->relinks);
    walk->sums = calloc(racks, sizeof *walk->sums);
    return walk->wiring.queue && walk->path.stops && walk->path.joining && walk->relinks &&
           walk->sums;
}

void rt_walk_free_scratch(struct rt_walk *walk)
{
    free(walk->wiring.queue);
    free(walk->path.stops);
    free(walk->path.joining);
    free(walk->relinks);
    free(walk->sums);
}

void rt_walk_make_scout(struct rt_walk *scout, const struct rt_walk *walk,
                        const struct rt_walk *scratch)
{
    *scout = *walk;
    scout->is_scout = true;
    scout->wiring.queue = scratch->wiring.queue;
    scout->path = (struct rt_path){
        .graph = walk->path.graph,
        .wiring = &scout->wiring,
        .stops = scratch->path.stops,
        .joining = scratch->path.joining,
    };
    scout->relinks = scratch->relinks;
    scout->sums = scratch->sums;
}

uint64_t rt_walk_bytes(uint32_t racks, unsigned k)
{
    return racks * (RT_WALK_SCRATCH_BYTES_PER_RACK + sizeof(struct rt_place) + sizeof(uint64_t) +
                    (k + 5) * sizeof(uint32_t));
}

bool rt_walk_init(struct rt_walk *walk, const struct rt_rules *rules, uint64_t seed)
{
    uint32_t racks = rules->graph->racks;
    *walk = (struct rt_walk){
        .rules = rules,
        .path = {.graph = rules->graph, .wiring = &walk->wiring},
        .random = {rt_mix(seed)},
        .link_cap = UINT32_MAX,
        .best_parents = calloc(racks, sizeof *walk->best_parents),
        .strayed = calloc(racks, sizeof *walk->strayed),
        .active = calloc(racks, sizeof *walk->active),
        .unlinked = calloc(racks, sizeof *walk->unlinked),
    };
    if (walk->best_parents && walk->strayed && walk->active && walk->unlinked &&
        rt_live_tree_init(&walk->wiring, racks, rules->k) && rt_walk_allocate_scratch(walk, racks))
        return true;
    rt_walk_release(walk);
    return false;
}

void rt_walk_release(struct rt_walk *walk)
{
    rt_walk_free_scratch(walk);
    rt_live_tree_release(&walk->wiring);
    free(walk->best_parents);
    free(walk->strayed);
    free(walk->active);
    free(walk->unlinked);
    *walk = (struct rt_walk){0};
}

static void record_best(struct rt_walk *walk)
{
    if (walk->strayed_count > walk->wiring.racks)
        for (uint32_t rack = 0; rack < walk->wiring.racks; rack++)
            walk->best_parents[rack] = walk->wiring.places[rack].parent;
    else
        for (size_t i = 0; i < walk->strayed_count; i++)
            walk->best_parents[walk->strayed[i]] = walk->wiring.places[walk->strayed[i]].parent;
    walk->strayed_count = 0;
    walk->best_score = walk->score;
}

void rt_walk_start(struct rt_walk *walk, const uint32_t *parents)
{
    const struct rt_rules *rules = walk->rules;
    walk->score = (struct rt_score){
        .cost = rt_live_tree_set(&walk->wiring, rules->graph, parents, rules->first_stub),
    };
    for (uint32_t rack = 0; rack < walk->wiring.racks; rack++)
        walk->score.new_links += (uint32_t)rt_is_new_link(rules, rack, parents[rack]);
    walk->strayed_count = SIZE_MAX;
    record_best(walk);
}

bool rt_score_better(const struct rt_rules *rules, struct rt_score a, struct rt_score b)
{
    bool both_fit = a.new_links <= rules->max_new_links && b.new_links <= rules->max_new_links;
    if (both_fit ? a.cost == b.cost : a.new_links != b.new_links)
        return a.new_links < b.new_links;
    return a.cost < b.cost;
}

/* Whether, after the relinks, `parent` would have k children on the same side as `child`. */
static bool fills_one_side(const struct rt_walk *walk, size_t count, uint32_t parent,
                           uint32_t child)
{
    const struct rt_live_tree *wiring = &walk->wiring;
    const uint32_t *children = rt_live_tree_children(wiring, parent);
    int on_side = 0;
    for (unsigned slot = 0; slot < wiring->places[parent].children; slot++)
        on_side += (children[slot] < parent) == (child < parent);
    for (const struct rt_relink *relink = walk->relinks; relink < walk->relinks + count; relink++)
        if ((relink->rack < parent) == (child < parent))
            on_side += (relink->parent == parent) - (wiring->places[relink->rack].parent == parent);
    return on_side >= (int)walk->rules->k;
}

bool rt_walk_admit(struct rt_walk *walk, size_t count, int64_t rise, double allowance)
{
    const struct rt_rules *rules = walk->rules;
    const struct rt_relink *relinks = walk->relinks;
    int added = 0;
    for (size_t i = 0; rules->current && i < count; i++) {
        uint32_t rack = relinks[i].rack;
        added += rt_is_new_link(rules, rack, relinks[i].parent) -
                 rt_is_new_link(rules, rack, walk->wiring.places[rack].parent);
    }
    uint32_t new_links = walk->score.new_links + (uint32_t)added;
    if ((double)rise + walk->link_price * added > allowance ||
        (added > 0 && new_links > walk->link_cap))
        return false;
    for (size_t i = 0; rules->routing_based && i < count; i++)
        if (fills_one_side(walk, count, relinks[i].parent, relinks[i].rack))
            return false;
    if (!walk->is_scout)
        walk->score = (struct rt_score){walk->score.cost + rise, new_links};
    return true;
}

void rt_walk_relink(struct rt_walk *walk, size_t count)
{
    size_t updated = rt_live_tree_relink(&walk->wiring, walk->relinks, count);
    walk->path.steps += STEPS_PER_RELINK * count + STEPS_PER_UPDATE * updated;
    for (size_t i = 0; i < count; i++, walk->strayed_count++)
        if (walk->strayed_count < walk->wiring.racks)
            walk->strayed[walk->strayed_count] = walk->relinks[i].rack;
    if (rt_score_better(walk->rules, walk->score, walk->best_score))
        record_best(walk);
}

static uint32_t child_larger_than(const struct rt_live_tree *wiring, uint32_t rack, uint32_t size)
{
    const uint32_t *children = rt_live_tree_children(wiring, rack);
    for (unsigned slot = 0; slot < wiring->places[rack].children; slot++)
        if (wiring->places[children[slot]].size > size)
            return children[slot];
    return RT_NONE;
}

void rt_walk_centre(struct rt_walk *walk)
{
    const struct rt_live_tree *wiring = &walk->wiring;
    const struct rt_place *places = wiring->places;
    uint32_t centre = child_larger_than(wiring, wiring->root, wiring->racks - wiring->racks / 3);
    if (centre == RT_NONE || walk->rules->keep_identifiers)
        return;
    for (uint32_t next; (next = child_larger_than(wiring, centre, wiring->racks / 2)) != RT_NONE;)
        centre = next;
    size_t count = 0;
    walk->relinks[count++] = (struct rt_relink){centre, RT_NONE, 0};
    for (uint32_t rack = centre; rack != wiring->root; rack = places[rack].parent)
        walk->relinks[count++] = (struct rt_relink){places[rack].parent, rack, places[rack].load};
    rt_walk_relink(walk, count);
}
