// SPDX-License-Identifier: MIT
/* The bridges join blocks, which have none inside, into a tree. Linking each leaf of that tree to
 * the one half way round puts every bridge on a cycle (Eswaran and Tarjan). Where ports are too
 * scarce for that, random swaps across a bridge do what can be done. */
#include "optimizer/shortcuts/mend.h"

#include <math.h>
#include <stdlib.h>

struct block {
    uint32_t top;     /* the first rack of this rack's block */
    uint32_t bridges; /* these two only at the top */
    uint32_t port;
};

struct repair {
    struct rt_panel *panel, best;
    struct rt_random *random;
    struct rt_visit *visits;
    struct block *blocks;
    uint32_t *order; /* racks, as the search met them */
    uint32_t *chosen;
    uint32_t bridges;
};

static void survey(struct repair *repair)
{
    repair->bridges = rt_panel_bridges(repair->panel, repair->visits);
    for (uint32_t rack = 0; rack < repair->panel->racks; rack++)
        repair->order[repair->visits[rack].time - 1] = rack;
}

/* For each leaf block, a free port or else one whose link lies within the block. */
static uint32_t list_leaf_ports(struct repair *repair)
{
    const struct rt_panel *panel = repair->panel;
    struct block *blocks = repair->blocks;
    for (uint32_t i = 0; i < panel->racks; i++) {
        uint32_t rack = repair->order[i], parent = repair->visits[rack].parent;
        bool hangs = rt_hangs_by_bridge(&repair->visits[rack]);
        blocks[rack] = (struct block){hangs || i == 0 ? rack : blocks[parent].top, hangs, RT_NONE};
        if (hangs)
            blocks[blocks[parent].top].bridges++;
    }
    for (uint32_t port = 0; port < panel->ports; port++) {
        struct block *block = &blocks[blocks[panel->owner[port]].top];
        if (!panel->fixed[port] && blocks[panel->far[port]].top == block->top &&
            (block->port == RT_NONE || rt_panel_is_free(panel, port)))
            block->port = port;
    }
    uint32_t count = 0;
    for (uint32_t i = 0; i < panel->racks; i++) {
        const struct block *block = &blocks[repair->order[i]];
        if (block->bridges == 1 && block->port != RT_NONE)
            repair->chosen[count++] = block->port;
    }
    return count;
}

static void link_leaves(struct repair *repair)
{
    while (repair->bridges > 0) {
        uint32_t before = repair->bridges, leaves = list_leaf_ports(repair);
        for (uint32_t i = 0; i < leaves / 2; i++)
            rt_panel_join(repair->panel, repair->chosen[i], repair->chosen[i + (leaves + 1) / 2],
                          NULL);
        survey(repair);
        if (repair->bridges >= before) {
            rt_panel_copy(repair->panel, &repair->best);
            survey(repair);
            return;
        }
        rt_panel_copy(&repair->best, repair->panel);
    }
}

/* Links a port on one side of some bridge to a port on the other. */
static void swap_across_bridge(struct repair *repair, struct rt_edit *edit)
{
    struct rt_panel *panel = repair->panel;
    uint32_t count = 0;
    for (uint32_t rack = 0; rack < panel->racks; rack++)
        if (rt_hangs_by_bridge(&repair->visits[rack]))
            repair->chosen[count++] = rack;
    struct rt_visit top = repair->visits[repair->chosen[rt_random_below(repair->random, count)]];
    uint32_t below = top.time - 1 + rt_random_below(repair->random, top.size);
    uint32_t above = rt_random_below(repair->random, panel->racks - top.size);
    above += above >= top.time - 1 ? top.size : 0;
    uint32_t p = rt_panel_draw_port(panel, repair->order[below], repair->random);
    uint32_t q = rt_panel_draw_port(panel, repair->order[above], repair->random);
    if (panel->fixed[p] || panel->fixed[q])
        return;
    if (rt_random_below(repair->random, 4) == 0)
        rt_panel_unlink(panel, rt_random_below(repair->random, 2) ? p : q, edit);
    rt_panel_join(panel, p, q, edit);
}

static void swap_at_random(struct repair *repair)
{
    struct rt_panel *panel = repair->panel;
    uint32_t unavoidable = 0, fewest = repair->bridges;
    for (uint32_t rack = 0; rack < panel->racks; rack++)
        unavoidable += rt_panel_ports_of(panel, rack) == 1;
    uint32_t patience = (uint32_t)fmin(2000, 20 + 4e6 / panel->ports);
    for (uint32_t tries = 0; fewest > unavoidable && tries < patience; tries++) {
        struct rt_edit edit;
        rt_edit_begin(&edit, panel);
        swap_across_bridge(repair, &edit);
        if (edit.count == 0)
            continue;
        /* Some cures take several steps, but those of one step change less. */
        uint32_t bridges = rt_panel_bridges(panel, repair->visits);
        if (bridges > fewest || (bridges == fewest && tries < patience / 4))
            rt_edit_undo(&edit, panel);
        survey(repair);
        if (repair->bridges < fewest) {
            fewest = repair->bridges;
            rt_panel_copy(&repair->best, panel);
            tries = 0;
        }
    }
    rt_panel_copy(panel, &repair->best);
}

bool rt_remove_bridges(struct rt_panel *panel, struct rt_random *random)
{
    struct repair repair = {
        .panel = panel,
        .random = random,
        .visits = calloc(panel->racks, sizeof *repair.visits),
        .blocks = calloc(panel->racks, sizeof *repair.blocks),
        .order = calloc(panel->racks, sizeof *repair.order),
        .chosen = calloc(panel->racks, sizeof *repair.chosen),
    };
    bool allocated = repair.visits && repair.blocks && repair.order && repair.chosen &&
                     rt_panel_clone(&repair.best, panel);
    if (allocated) {
        survey(&repair);
        link_leaves(&repair);
        swap_at_random(&repair);
    }
    rt_panel_release(&repair.best);
    free(repair.visits);
    free(repair.blocks);
    free(repair.order);
    free(repair.chosen);
    return allocated;
}
