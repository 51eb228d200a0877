// SPDX-License-Identifier: MIT
/* The moves. Most link two ports, and then link the two ends that this set loose. */
#include "optimizer/shortcuts/rover.h"

/* In eighths: moves that start at a busy rack, and aim next to a peer rather than at it. */
static const uint32_t BUSY_EIGHTHS = 2;
static const uint32_t NEXT_TO_EIGHTHS = 2;

static uint32_t draw(struct rt_rover *rover, uint32_t limit)
{
    return rt_random_below(&rover->random, limit);
}

static uint32_t any_port(struct rt_rover *rover)
{
    return rover->task->movable[draw(rover, rover->task->movable_count)];
}

static uint32_t any_neighbour(struct rt_rover *rover, uint32_t rack)
{
    return rover->panel.far[rt_panel_draw_port(&rover->panel, rack, &rover->random)];
}

static uint32_t any_peer(struct rt_rover *rover, uint32_t rack)
{
    return rt_peers_draw_peer(rover->task->peers, rack, &rover->random);
}

/* A movable port of the rack, or else of one close by. */
static uint32_t port_near(struct rt_rover *rover, uint32_t rack)
{
    const struct rt_task *task = rover->task;
    for (int tries = 0; tries < 6; tries++, rack = any_neighbour(rover, rack)) {
        uint32_t count = task->first_movable[rack + 1] - task->first_movable[rack];
        if (count > 0)
            return task->movable[task->first_movable[rack] + draw(rover, count)];
    }
    return any_port(rover);
}

/* Whether the port has a link that the current wiring lacks. */
static bool is_new(const struct rt_panel *panel, uint32_t port)
{
    uint32_t a = panel->owner[port], b = panel->far[port];
    return a != b &&
           rt_mesh_links_between(panel->current, a, b) < rt_panel_links_between(panel, a, b);
}

/* A rack to which this one has lost a link, or RT_NONE. */
static uint32_t lost_neighbour(struct rt_rover *rover, uint32_t rack)
{
    const struct rt_mesh *current = rover->panel.current;
    uint32_t count = rack < current->racks ? rt_mesh_degree(current, rack) : 0;
    for (uint32_t i = 0, from = draw(rover, count); i < count; i++) {
        uint32_t far = current->far[current->first[rack] + (from + i) % count];
        if (rt_panel_lacks(&rover->panel, rack, far))
            return far;
    }
    return RT_NONE;
}

/* A port that differs from the current wiring, or RT_NONE. Forgets those that no longer do. */
static uint32_t changed_port(struct rt_rover *rover)
{
    const struct rt_panel *panel = &rover->panel;
    while (rover->touched_count > 0) {
        uint32_t *entry = &rover->touched[draw(rover, rover->touched_count)], port = *entry;
        if (panel->mate[port] == port ? lost_neighbour(rover, panel->owner[port]) != RT_NONE
                                      : is_new(panel, port))
            return port;
        rover->is_touched[port] = false;
        *entry = rover->touched[--rover->touched_count];
    }
    return RT_NONE;
}

/* Busy racks matter most, and under a limit so do the links already changed. */
static uint32_t first_port(struct rt_rover *rover)
{
    uint32_t choice = draw(rover, 8);
    if (rover->task->max_changes != UINT32_MAX && choice >= 5) {
        uint32_t port = changed_port(rover);
        if (port != RT_NONE)
            return port;
    }
    uint32_t port = any_port(rover);
    return choice < BUSY_EIGHTHS ? port_near(rover, any_peer(rover, rover->panel.owner[port]))
                                 : port;
}

/* At one of the rack's peers, or next to one. */
static uint32_t port_by_peer(struct rt_rover *rover, uint32_t rack)
{
    uint32_t peer = any_peer(rover, rack);
    return port_near(rover, draw(rover, 8) < NEXT_TO_EIGHTHS ? any_neighbour(rover, peer) : peer);
}

static bool may_link(const struct rt_rover *rover, uint32_t p, uint32_t q)
{
    const struct rt_panel *panel = &rover->panel;
    return panel->owner[p] != panel->owner[q] && panel->far[p] != panel->owner[q] &&
           (rover->task->by_load ||
            !rt_panel_links_between(panel, panel->owner[p], panel->owner[q]));
}

/* Returns the port that p's link led to, or RT_NONE. Leaving loose ends free can save changes. */
static uint32_t swap_ends(struct rt_rover *rover, uint32_t p, uint32_t q, struct rt_edit *edit)
{
    struct rt_panel *panel = &rover->panel;
    if (!may_link(rover, p, q))
        return RT_NONE;
    uint32_t loose_p = rt_panel_unlink(panel, p, edit), loose_q = rt_panel_unlink(panel, q, edit);
    rt_panel_link(panel, p, q, edit);
    if (loose_p != RT_NONE && loose_q != RT_NONE && may_link(rover, loose_p, loose_q) &&
        !(rover->task->max_changes != UINT32_MAX && draw(rover, 8) == 0))
        rt_panel_link(panel, loose_p, loose_q, edit);
    return loose_p;
}

/* Two racks exchange their movable links, but for those to each other. */
static void trade_places(struct rt_rover *rover, uint32_t a, uint32_t b, struct rt_edit *edit)
{
    struct rt_panel *panel = &rover->panel;
    const struct rt_task *task = rover->task;
    uint32_t i = task->first_movable[a], j = task->first_movable[b];
    while (a != b && i < task->first_movable[a + 1] && j < task->first_movable[b + 1] &&
           edit->count + 8 <= RT_MAX_EDIT) {
        uint32_t p = task->movable[i], q = task->movable[j];
        bool skip_p = panel->far[p] == b, skip_q = panel->far[q] == a;
        i += skip_p || !skip_q;
        j += skip_q || !skip_p;
        if (skip_p || skip_q)
            continue;
        uint32_t loose_p = rt_panel_unlink(panel, p, edit);
        uint32_t loose_q = rt_panel_unlink(panel, q, edit);
        if (loose_q != RT_NONE)
            rt_panel_link(panel, p, loose_q, edit);
        if (loose_p != RT_NONE)
            rt_panel_link(panel, q, loose_p, edit);
    }
}

/* Puts back a link of the current wiring, or drops a new one. */
static void restore(struct rt_rover *rover, struct rt_edit *edit)
{
    struct rt_panel *panel = &rover->panel;
    uint32_t p = changed_port(rover);
    if (p == RT_NONE)
        return;
    uint32_t lost = lost_neighbour(rover, panel->owner[p]);
    if (lost == RT_NONE || draw(rover, 8) == 0) {
        rt_panel_unlink(panel, p, edit);
        return;
    }
    uint32_t count = rt_panel_ports_of(panel, lost);
    for (uint32_t i = 0, from = draw(rover, count); i < count; i++) {
        uint32_t q = panel->first[lost] + (from + i) % count;
        if (!panel->fixed[q] && (panel->mate[q] == q || is_new(panel, q))) {
            swap_ends(rover, p, q, edit);
            return;
        }
    }
}

void rt_rover_propose(struct rt_rover *rover, enum rt_move move, struct rt_edit *edit)
{
    const struct rt_panel *panel = &rover->panel;
    if (move == RT_RESTORE) {
        restore(rover, edit);
        return;
    }
    uint32_t p = first_port(rover), rack = panel->owner[p];
    if (move == RT_ANYWHERE) {
        swap_ends(rover, p, any_port(rover), edit);
    } else if (move == RT_NEARBY) {
        uint32_t near = any_neighbour(rover, panel->far[p]);
        swap_ends(rover, p, port_near(rover, draw(rover, 2) ? any_neighbour(rover, near) : near),
                  edit);
    } else if (move == RT_TRADE_PLACES) {
        uint32_t choice = draw(rover, 4);
        uint32_t other = choice == 0   ? any_neighbour(rover, rack)
                         : choice == 1 ? panel->owner[any_port(rover)]
                                       : any_neighbour(rover, any_peer(rover, rack));
        trade_places(rover, rack, other, edit);
    } else {
        uint32_t loose = swap_ends(rover, p, port_by_peer(rover, rack), edit);
        if (move == RT_TWO_PEERS && loose != RT_NONE)
            swap_ends(rover, loose, port_by_peer(rover, panel->owner[loose]), edit);
    }
}
