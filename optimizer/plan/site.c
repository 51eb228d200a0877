// SPDX-License-Identifier: MIT
#include "optimizer/plan/site.h"

#include <assert.h>
#include <stdlib.h>

/* A rack with very many ports is given only this many beyond those that its links need. */
enum { MOST_IDLE_PORTS = 64 };

uint32_t rt_site_find_wanted(const struct rt_site *site, uint32_t a, uint32_t b)
{
    uint32_t low = 0, high = site->wanted;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        const uint32_t *racks = site->cables[middle].racks;
        if (racks[0] < a || (racks[0] == a && racks[1] < b))
            low = middle + 1;
        else
            high = middle;
    }
    const uint32_t *racks = site->cables[low].racks;
    return low < site->wanted && racks[0] == a && racks[1] == b ? low : RT_NONE;
}

static uint32_t find_port(const struct rt_site *site, uint32_t rack, uint32_t number)
{
    const struct rt_site_rack *at = &site->racks[rack];
    for (uint32_t port = at->first; port < at->first + at->ports; port++)
        if (site->ports[port].number == number)
            return port;
    return RT_NONE;
}

static uint32_t append_port(struct rt_site *site, uint32_t rack, uint32_t number)
{
    struct rt_site_rack *at = &site->racks[rack];
    assert(at->ports < at->room);
    site->ports[at->first + at->ports] = (struct rt_site_port){number, RT_NONE, RT_NONE};
    return at->first + at->ports++;
}

static void fill_ports(struct rt_site *site, uint32_t rack, uint32_t count)
{
    for (uint32_t number = 1; site->racks[rack].ports < count; number++)
        if (find_port(site, rack, number) == RT_NONE)
            append_port(site, rack, number);
}

bool rt_site_add_port(struct rt_site *site, uint32_t rack)
{
    if (site->racks[rack].ports == site->racks[rack].room)
        return false;
    fill_ports(site, rack, site->racks[rack].ports + 1);
    return true;
}

void rt_site_set_plugged(struct rt_site *site, uint32_t cable, bool plugged)
{
    struct rt_cable *it = &site->cables[cable];
    assert(it->plugged != plugged);
    it->plugged = plugged;
    for (int end = 0; end < 2; end++) {
        struct rt_site_rack *rack = &site->racks[it->racks[end]];
        struct rt_site_neighbour *neighbours = &site->neighbours[rack->first];
        if (plugged) {
            assert(rack->degree < rack->ports);
            neighbours[rack->degree++] = (struct rt_site_neighbour){it->racks[!end], cable};
        } else {
            uint32_t at = 0;
            while (neighbours[at].cable != cable)
                at++;
            neighbours[at] = neighbours[--rack->degree];
        }
        if (cable < site->wanted)
            rack->awaited += plugged ? (uint32_t)-1 : 1;
    }
}

static void record(struct rt_site *site, enum rt_action action, uint32_t cable)
{
    const struct rt_cable *it = &site->cables[cable];
    assert(it->racks[0] < it->racks[1]);
    assert(site->ports[it->ports[0]].holder == cable && site->ports[it->ports[1]].holder == cable);
    uint32_t group = 0;
    if (site->step_count) {
        const struct rt_step *last = &site->steps[site->step_count - 1];
        if (last->action != action)
            site->group_start = site->step_count;
        group = last->group + (site->group_start == site->step_count);
    }
    site->steps[site->step_count++] = (struct rt_step){
        .action = action,
        .link = {it->racks[0], it->racks[1]},
        .ports = {site->ports[it->ports[0]].number, site->ports[it->ports[1]].number},
        .temporary = cable >= site->lasting || it->lent,
        .group = group,
    };
}

void rt_site_plug(struct rt_site *site, uint32_t cable)
{
    rt_site_close_cycle(site, site->cables[cable].racks[0], site->cables[cable].racks[1]);
    rt_site_set_plugged(site, cable, true);
    record(site, RT_ADD, cable);
}

void rt_site_unplug(struct rt_site *site, uint32_t cable)
{
    struct rt_cable *it = &site->cables[cable];
    assert(!it->lent);
    it->lent = cable < site->wanted;
    record(site, RT_REMOVE, cable);
    rt_site_set_plugged(site, cable, false);
    for (int end = 0; end < 2; end++) {
        site->ports[it->ports[end]].holder = RT_NONE;
        if (it->lent)
            site->ports[it->ports[end]].promised = cable;
    }
}

bool rt_site_promise(struct rt_site *site, const struct rt_link_ports *wished)
{
    for (uint32_t cable = 0; cable < site->wanted; cable++) {
        struct rt_cable *it = &site->cables[cable];
        for (int end = 0; end < 2; end++) {
            uint32_t port =
                find_port(site, it->racks[end], end ? wished[cable].b : wished[cable].a);
            if (port == RT_NONE || site->ports[port].promised != RT_NONE ||
                (it->plugged && it->ports[end] != port))
                return false;
            site->ports[port].promised = cable;
            it->ports[end] = port;
        }
    }
    return true;
}

/* ---- The site before the first step ---- */

static uint32_t degree_in(const struct rt_wiring *wiring, uint32_t rack)
{
    uint32_t degree;
    rt_wiring_neighbours(wiring, rack, &degree);
    return degree;
}

/* Returns the room that all racks take. */
static size_t lay_out_racks(struct rt_site *site, const struct rt_site_layout *layout)
{
    uint32_t to_racks = rt_wiring_racks(layout->to);
    for (uint32_t rack = 0; rack < rt_wiring_racks(layout->from); rack++) {
        struct rt_site_rack *it = &site->racks[layout->rack_of_from[rack]];
        it->stays = layout->rack_of_from[rack] < to_racks;
        it->room = degree_in(layout->from, rack);
    }
    size_t room = 0;
    for (uint32_t rack = 0; rack < site->rack_count; rack++) {
        struct rt_site_rack *it = &site->racks[rack];
        it->awaited = rack < to_racks ? degree_in(layout->to, rack) : 0;
        uint32_t needed = it->room > it->awaited ? it->room : it->awaited;
        uint32_t useful = it->room + it->awaited + MOST_IDLE_PORTS;
        uint32_t count = layout->port_counts[rack];
        it->room = (count < needed ? needed : count > useful ? useful : count) + layout->spare_room;
        it->first = (uint32_t)room;
        room += it->room;
    }
    return room;
}

/* Lets a link of `from` stay as one of `to`, or else makes it a cable to remove. Of parallel links,
 * those on their wished ports stay first, so a link on other ports waits for the second round. */
static bool place_link(struct rt_site *site, const struct rt_site_layout *layout, size_t link,
                       bool second_round)
{
    size_t count;
    struct rt_link racks = rt_wiring_links(layout->from, &count)[link];
    struct rt_link_ports ports = layout->from_ports[link];
    racks = (struct rt_link){layout->rack_of_from[racks.a], layout->rack_of_from[racks.b]};
    if (racks.a > racks.b) {
        racks = (struct rt_link){racks.b, racks.a};
        ports = (struct rt_link_ports){ports.b, ports.a};
    }
    uint32_t cable = RT_NONE;
    for (uint32_t at = rt_site_find_wanted(site, racks.a, racks.b); at < site->wanted; at++) {
        const struct rt_cable *it = &site->cables[at];
        if (it->racks[0] != racks.a || it->racks[1] != racks.b)
            break;
        if (!it->plugged && (second_round || (layout->wished && layout->wished[at].a == ports.a &&
                                              layout->wished[at].b == ports.b))) {
            cable = at;
            break;
        }
    }
    if (cable == RT_NONE && !second_round)
        return false;
    if (cable == RT_NONE)
        cable = site->cable_count++;
    struct rt_cable *it = &site->cables[cable];
    *it = (struct rt_cable){
        .racks = {racks.a, racks.b},
        .ports = {append_port(site, racks.a, ports.a), append_port(site, racks.b, ports.b)},
    };
    site->ports[it->ports[0]].holder = site->ports[it->ports[1]].holder = cable;
    rt_site_set_plugged(site, cable, true);
    return true;
}

rt_status rt_site_init(struct rt_site *site, const struct rt_site_layout *layout)
{
    size_t old, wanted;
    rt_wiring_links(layout->from, &old);
    const struct rt_link *links = rt_wiring_links(layout->to, &wanted);
    /* A link of `to` is plugged at most twice, each time after at most two temporary links. */
    size_t temporary = 4 * wanted;
    *site = (struct rt_site){
        .rack_count = layout->racks,
        .racks = calloc((size_t)layout->racks + 1, sizeof *site->racks),
        .cables = calloc(old + wanted + temporary + 1, sizeof *site->cables),
        .wanted = (uint32_t)wanted,
        .cable_count = (uint32_t)wanted,
        .steps = calloc(old + 3 * wanted + 2 * temporary + 1, sizeof *site->steps),
        .queues = {calloc((size_t)layout->racks + 1, sizeof(uint32_t)),
                   calloc((size_t)layout->racks + 1, sizeof(uint32_t))},
    };
    if (!site->racks || !site->cables || !site->steps || !site->queues[0] || !site->queues[1])
        return RT_NO_MEMORY;
    size_t room = lay_out_racks(site, layout);
    if (room >= RT_NONE)
        return RT_TOO_LARGE;
    site->ports = calloc(room + 1, sizeof *site->ports);
    site->neighbours = calloc(room + 1, sizeof *site->neighbours);
    bool *placed = calloc(old + 1, sizeof *placed);
    if (!site->ports || !site->neighbours || !placed) {
        free(placed);
        return RT_NO_MEMORY;
    }

    for (size_t i = 0; i < wanted; i++)
        site->cables[i] =
            (struct rt_cable){{links[i].a, links[i].b}, {RT_NONE, RT_NONE}, .worth = 0};
    for (int round = 0; round < 2; round++)
        for (size_t i = 0; i < old; i++)
            placed[i] = placed[i] || place_link(site, layout, i, round);
    free(placed);
    site->lasting = site->cable_count;
    for (uint32_t rack = 0; rack < site->rack_count; rack++)
        fill_ports(site, rack, site->racks[rack].room - layout->spare_room);
    return RT_OK;
}

void rt_site_free(struct rt_site *site)
{
    free(site->racks);
    free(site->ports);
    free(site->neighbours);
    free(site->cables);
    free(site->steps);
    free(site->queues[0]);
    free(site->queues[1]);
    *site = (struct rt_site){0};
}
