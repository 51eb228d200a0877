// SPDX-License-Identifier: MIT
#include "optimizer/renumber/tidy.h"

#include "optimizer/renumber/parents.h"

static void restore_links(struct rt_search *search, double until)
{
    struct rt_chain *chain = &search->judge;
    rt_search_begin_job(search, until, 0.05);
    if (search->best_score.new_links == 0 || !rt_pace_goes_on(&search->pace))
        return;
    rt_walk_start(&chain->walk, search->best);
    chain->walk.link_price = RT_TOKEN_PRICE;
    chain->walk.link_cap = search->rules.max_new_links;
    rt_anneal(&search->pace, 1, chain, 1);
    rt_search_offer(search, chain->walk.best_parents);
}

/* Goes down from the root level by level, and fills spare ports with the `count` loose branches. */
static void hang_loose_branches(struct rt_search *search, const uint32_t *loose, uint32_t count)
{
    const struct rt_live_tree *wiring = &search->judge.walk.wiring;
    uint32_t *queue = wiring->queue, queued = 0;
    queue[queued++] = wiring->root;
    for (uint32_t next = 0, hung = 0; hung < count; next++) {
        uint32_t rack = queue[next];
        const uint32_t *children = rt_live_tree_children(wiring, rack);
        unsigned spare = wiring->places[rack].spare_ports;
        for (unsigned slot = 0; slot < wiring->places[rack].children; slot++) {
            if (wiring->places[children[slot]].load > 0)
                queue[queued++] = children[slot];
            else
                spare++;
        }
        for (; spare > 0 && hung < count; spare--) {
            search->best[loose[hung]] = rack;
            queue[queued++] = loose[hung++];
        }
    }
}

/* Idle racks cost nothing wherever they are, but may not stay idle. */
static void lift_idle_branches(struct rt_search *search)
{
    const struct rt_place *places = search->judge.walk.wiring.places;
    /* The busiest rack stands for the centre. */
    uint32_t busiest = 0, count = 0;
    for (uint32_t rack = 0; rack < search->racks; rack++)
        if (search->graph.traffic[rack] > search->graph.traffic[busiest])
            busiest = rack;
    rt_reroot(search->best, busiest);
    rt_walk_start(&search->judge.walk, search->best);
    for (uint32_t rack = 0; rack < search->racks; rack++)
        if (rack != busiest && places[rack].load == 0)
            search->scratch[count++] = rack;
    hang_loose_branches(search, search->scratch, count);
}

void rt_search_tidy(struct rt_search *search, double until)
{
    if (search->pace.status != RT_OK)
        return;
    if (search->current)
        restore_links(search, until);
    else
        lift_idle_branches(search);
}
