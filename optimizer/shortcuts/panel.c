// SPDX-License-Identifier: MIT
#include "optimizer/shortcuts/panel.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static size_t bytes_of(const struct rt_panel *panel)
{
    size_t racks = panel->racks, ports = panel->ports;
    return (racks + 1 + 3 * ports) * sizeof(uint32_t) + (ports + racks) * sizeof(bool);
}

static bool allocate(struct rt_panel *panel, uint32_t racks, uint32_t ports)
{
    *panel = (struct rt_panel){.racks = racks, .ports = ports};
    panel->first = calloc(1, bytes_of(panel));
    if (!panel->first)
        return false;
    panel->owner = panel->first + racks + 1;
    panel->mate = panel->owner + ports;
    panel->far = panel->mate + ports;
    panel->fixed = (bool *)(panel->far + ports);
    panel->anchored = panel->fixed + ports;
    return true;
}

bool rt_panel_init(struct rt_panel *panel, uint32_t racks, const uint32_t *ports,
                   const struct rt_mesh *current)
{
    uint64_t total = 0;
    for (uint32_t rack = 0; rack < racks; rack++)
        total += ports[rack];
    *panel = (struct rt_panel){0};
    if (total > INT32_MAX || !allocate(panel, racks, (uint32_t)total))
        return false;
    for (uint32_t rack = 0, port = 0; rack < racks; rack++)
        for (panel->first[rack + 1] = port + ports[rack]; port < panel->first[rack + 1]; port++) {
            panel->owner[port] = panel->far[port] = rack;
            panel->mate[port] = port;
        }
    panel->degree = ports[0];
    for (uint32_t rack = 1; rack < racks; rack++)
        panel->degree = ports[rack] == ports[0] ? panel->degree : 0;
    panel->current = current;
    panel->changes = current ? current->count : 0;
    return true;
}

bool rt_panel_clone(struct rt_panel *panel, const struct rt_panel *from)
{
    if (!allocate(panel, from->racks, from->ports))
        return false;
    rt_panel_copy(panel, from);
    return true;
}

void rt_panel_release(struct rt_panel *panel)
{
    free(panel->first);
    *panel = (struct rt_panel){0};
}

void rt_panel_copy(struct rt_panel *panel, const struct rt_panel *from)
{
    assert(panel->racks == from->racks && panel->ports == from->ports);
    memcpy(panel->first, from->first, bytes_of(from));
    panel->degree = from->degree;
    panel->current = from->current;
    panel->changes = from->changes;
}

uint32_t rt_panel_free_port(const struct rt_panel *panel, uint32_t rack)
{
    for (uint32_t port = panel->first[rack]; port < panel->first[rack + 1]; port++)
        if (rt_panel_is_free(panel, port))
            return port;
    return RT_NONE;
}

uint32_t rt_panel_link_racks(struct rt_panel *panel, uint32_t a, uint32_t b)
{
    uint32_t p = rt_panel_free_port(panel, a), q = rt_panel_free_port(panel, b);
    if (p == RT_NONE || q == RT_NONE)
        return RT_NONE;
    rt_panel_link(panel, p, q, NULL);
    return p;
}

void rt_panel_join(struct rt_panel *panel, uint32_t p, uint32_t q, struct rt_edit *edit)
{
    assert(panel->owner[p] != panel->owner[q] && !panel->fixed[p] && !panel->fixed[q]);
    uint32_t loose_p = rt_panel_unlink(panel, p, edit), loose_q = rt_panel_unlink(panel, q, edit);
    rt_panel_link(panel, p, q, edit);
    if (loose_p == q || loose_p == loose_q)
        return;
    if (loose_p == RT_NONE)
        loose_p = rt_panel_free_port(panel, panel->owner[p]);
    else if (loose_q == RT_NONE)
        loose_q = rt_panel_free_port(panel, panel->owner[q]);
    if (loose_p != RT_NONE && loose_q != RT_NONE && panel->owner[loose_p] != panel->owner[loose_q])
        rt_panel_link(panel, loose_p, loose_q, edit);
}

uint32_t rt_panel_bridges(const struct rt_panel *panel, struct rt_visit *visits)
{
    const bool *anchor = memchr(panel->anchored, true, panel->racks);
    uint32_t root = anchor ? (uint32_t)(anchor - panel->anchored) : 0;
    memset(visits, 0, panel->racks * sizeof *visits);
    uint32_t count = rt_find_bridges(panel->first, panel->far, panel->anchored, root, visits);
    return visits[root].size == panel->racks ? count : RT_NONE;
}

rt_status rt_panel_mesh(const struct rt_panel *panel, struct rt_mesh *mesh)
{
    *mesh = (struct rt_mesh){0};
    struct rt_link *links = malloc((panel->ports / 2 + 1) * sizeof *links);
    if (!links)
        return RT_NO_MEMORY;
    size_t count = 0;
    for (uint32_t port = 0; port < panel->ports; port++)
        if (port < panel->mate[port])
            links[count++] = (struct rt_link){panel->owner[port], panel->far[port]};
    rt_status status = rt_mesh_init(mesh, panel->racks, links, count);
    free(links);
    return status;
}
