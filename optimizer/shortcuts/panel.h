// SPDX-License-Identifier: MIT
/* A patch panel: every port of every rack, and the port at the other end of its link. */
#pragma once

#include "common/random.h"
#include "optimizer/wiring/bridges.h"
#include "optimizer/wiring/mesh.h"

struct rt_panel {
    uint32_t racks, ports;
    uint32_t degree; /* the ports of each rack, or 0 if they differ */
    /* Rack r has the ports first[r] up to first[r + 1]. */
    uint32_t *first, *owner;
    /* A port with no link is its own mate, so `far`, the mate's rack, can be followed blindly. */
    uint32_t *mate, *far;
    /* A fixed port keeps its link, or its lack of one. */
    bool *fixed;
    /* Racks with links to others that the panel does not have. */
    bool *anchored;

    /* Unless `current` is NULL, the links added plus removed to get from there to here. */
    const struct rt_mesh *current;
    uint32_t changes;
};

/* With no links. False if memory runs out; a panel may be released either way. */
bool rt_panel_init(struct rt_panel *panel, uint32_t racks, const uint32_t *ports,
                   const struct rt_mesh *current);
bool rt_panel_clone(struct rt_panel *panel, const struct rt_panel *from);
void rt_panel_release(struct rt_panel *panel);

/* Between panels with the same ports. */
void rt_panel_copy(struct rt_panel *panel, const struct rt_panel *from);

static inline uint32_t rt_panel_ports_of(const struct rt_panel *panel, uint32_t rack)
{
    return panel->first[rack + 1] - panel->first[rack];
}

static inline bool rt_panel_is_free(const struct rt_panel *panel, uint32_t port)
{
    return panel->mate[port] == port && !panel->fixed[port];
}

/* RT_NONE if the rack has none. */
uint32_t rt_panel_free_port(const struct rt_panel *panel, uint32_t rack);

static inline uint32_t rt_panel_links_between(const struct rt_panel *panel, uint32_t a, uint32_t b)
{
    uint32_t count = 0;
    for (uint32_t port = panel->first[a]; port < panel->first[a + 1]; port++)
        count += panel->far[port] == b;
    return count;
}

static inline uint32_t rt_panel_draw_port(const struct rt_panel *panel, uint32_t rack,
                                          struct rt_random *random)
{
    return panel->first[rack] + rt_random_below(random, rt_panel_ports_of(panel, rack));
}

/* Links two racks by free ports, and returns a's, or RT_NONE if either has none. */
uint32_t rt_panel_link_racks(struct rt_panel *panel, uint32_t a, uint32_t b);

/* Fills `visits`, and counts the bridges. RT_NONE if the racks are not all connected. */
uint32_t rt_panel_bridges(const struct rt_panel *panel, struct rt_visit *visits);

rt_status rt_panel_mesh(const struct rt_panel *panel, struct rt_mesh *mesh);

/* ---- Edits ---- */

enum { RT_MAX_EDIT = 160 };

/* What it takes to undo a few changes. */
struct rt_edit {
    uint32_t count, changes;
    uint32_t ports[RT_MAX_EDIT], mates[RT_MAX_EDIT];
};

static inline void rt_edit_begin(struct rt_edit *edit, const struct rt_panel *panel)
{
    edit->count = 0;
    edit->changes = panel->changes;
}

static inline void rt_panel_set_mate(struct rt_panel *panel, uint32_t port, uint32_t mate,
                                     struct rt_edit *edit)
{
    if (edit) {
        edit->ports[edit->count] = port;
        edit->mates[edit->count++] = panel->mate[port];
    }
    panel->mate[port] = mate;
    panel->far[port] = panel->owner[mate];
}

static inline void rt_edit_undo(const struct rt_edit *edit, struct rt_panel *panel)
{
    for (uint32_t i = edit->count; i-- > 0;)
        rt_panel_set_mate(panel, edit->ports[i], edit->mates[i], NULL);
    panel->changes = edit->changes;
}

/* Whether the current wiring has more links between two racks than the panel has. */
static inline bool rt_panel_lacks(const struct rt_panel *panel, uint32_t a, uint32_t b)
{
    uint32_t wanted = rt_mesh_links_between(panel->current, a, b);
    return wanted > 0 && wanted > rt_panel_links_between(panel, a, b);
}

/* Links two free ports of different racks. In these calls `edit` may be NULL. */
static inline void rt_panel_link(struct rt_panel *panel, uint32_t p, uint32_t q,
                                 struct rt_edit *edit)
{
    if (panel->current)
        panel->changes += rt_panel_lacks(panel, panel->owner[p], panel->owner[q]) ? -1U : 1;
    rt_panel_set_mate(panel, p, q, edit);
    rt_panel_set_mate(panel, q, p, edit);
}

/* Removes the port's link, if it has one, and returns the port at its other end. */
static inline uint32_t rt_panel_unlink(struct rt_panel *panel, uint32_t port, struct rt_edit *edit)
{
    uint32_t mate = panel->mate[port];
    if (mate == port)
        return RT_NONE;
    rt_panel_set_mate(panel, port, port, edit);
    rt_panel_set_mate(panel, mate, mate, edit);
    if (panel->current)
        panel->changes += rt_panel_lacks(panel, panel->owner[port], panel->owner[mate]) ? 1 : -1U;
    return mate;
}

/* Links two ports of different racks, whatever links they had, and then links the ends that came
 * loose. A free port lends another of its rack's for that, which splices the rack into a link. */
void rt_panel_join(struct rt_panel *panel, uint32_t p, uint32_t q, struct rt_edit *edit);
