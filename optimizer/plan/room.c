// SPDX-License-Identifier: MIT
#include "optimizer/plan/room.h"

#include <assert.h>
#include <math.h>

static bool may_hold(const struct rt_site *site, uint32_t cable, int end, uint32_t port)
{
    uint32_t promised = site->cables[cable].ports[end];
    return promised == RT_NONE ? site->ports[port].promised == RT_NONE : port == promised;
}

/* The lowest port that the cable's end may have and that is free or its own, or RT_NONE. */
static uint32_t free_port(const struct rt_site *site, uint32_t cable, int end)
{
    const struct rt_site_rack *rack = &site->racks[site->cables[cable].racks[end]];
    uint32_t best = RT_NONE;
    for (uint32_t port = rack->first; port < rack->first + rack->ports; port++) {
        const struct rt_site_port *it = &site->ports[port];
        if ((it->holder == RT_NONE || it->holder == cable) && may_hold(site, cable, end, port) &&
            (best == RT_NONE || it->number < site->ports[best].number))
            best = port;
    }
    return best;
}

static void hold(struct rt_site *site, uint32_t cable, int end, uint32_t port)
{
    assert(site->ports[port].holder == RT_NONE || site->ports[port].holder == cable);
    site->ports[port].holder = cable;
    site->cables[cable].ports[end] = port;
}

unsigned rt_room_lacking(const struct rt_site *site, uint32_t cable)
{
    return (unsigned)(free_port(site, cable, 0) == RT_NONE) +
           (free_port(site, cable, 1) == RT_NONE);
}

bool rt_room_take(struct rt_site *site, uint32_t cable)
{
    if (rt_room_lacking(site, cable))
        return false;
    for (int end = 0; end < 2; end++)
        hold(site, cable, end, free_port(site, cable, end));
    return true;
}

/* Ports that are free and that no awaited link will need; below zero if some must be cleared. */
static int64_t spare_ports(const struct rt_site *site, uint32_t rack)
{
    const struct rt_site_rack *it = &site->racks[rack];
    return (int64_t)it->ports - it->degree - it->awaited;
}

/* Of two links in the way at a rack, the one that is worth less; else the one whose other end is
 * shorter of ports, since that uses up one cycle where two would be needed. */
static bool goes_sooner(struct rt_site *site, uint32_t rack, uint32_t cable, uint32_t rival)
{
    const struct rt_cable *x = &site->cables[cable], *y = &site->cables[rival];
    if (x->worth != y->worth)
        return x->worth < y->worth;
    if (site->chance.state)
        return rt_random_below(&site->chance, 2);
    return spare_ports(site, rt_cable_other_end(x, rack)) <
           spare_ports(site, rt_cable_other_end(y, rack));
}

static bool can_go(struct rt_site *site, uint32_t cable)
{
    struct rt_cable *it = &site->cables[cable];
    it->cuts = it->cuts || rt_site_needs(site, cable);
    return !it->cuts;
}

static bool any_link(struct rt_site *site, uint32_t cable)
{
    (void)site, (void)cable;
    return true;
}

static bool not_known_to_cut(struct rt_site *site, uint32_t cable)
{
    return !site->cables[cable].cuts;
}

/* For while another link is out on trial, when what is found must not be remembered. */
static bool can_go_too(struct rt_site *site, uint32_t cable)
{
    return !site->cables[cable].cuts && !rt_site_needs(site, cable);
}

/* The best link to unplug for the cable's end, of those that must go and `suit`; or RT_NONE. */
static uint32_t in_the_way(struct rt_site *site, uint32_t cable, int end,
                           bool (*suits)(struct rt_site *, uint32_t))
{
    uint32_t rack = site->cables[cable].racks[end], best = RT_NONE;
    const struct rt_site_rack *at = &site->racks[rack];
    for (uint32_t port = at->first; port < at->first + at->ports; port++) {
        uint32_t holder = site->ports[port].holder;
        if (holder != RT_NONE && holder >= site->wanted && site->cables[holder].plugged &&
            may_hold(site, cable, end, port) &&
            (best == RT_NONE || goes_sooner(site, rack, holder, best)) && suits(site, holder))
            best = holder;
    }
    return best;
}

double rt_room_price(struct rt_site *site, uint32_t cable)
{
    double price = 0;
    for (int end = 0; end < 2; end++) {
        if (free_port(site, cable, end) != RT_NONE)
            continue;
        uint32_t going = in_the_way(site, cable, end, not_known_to_cut);
        price += going == RT_NONE ? INFINITY : site->cables[going].worth;
    }
    return price;
}

bool rt_room_clear(struct rt_site *site, uint32_t cable)
{
    bool full[2] = {free_port(site, cable, 0) == RT_NONE, free_port(site, cable, 1) == RT_NONE};
    uint32_t going[2] = {RT_NONE, RT_NONE};
    for (int end = 0; end < 2; end++)
        if (full[end] && (going[end] = in_the_way(site, cable, end, can_go)) == RT_NONE)
            return false;
    if (full[0] && full[1] && going[0] != going[1]) {
        rt_site_set_plugged(site, going[0], false);
        going[1] = in_the_way(site, cable, 1, can_go_too);
        rt_site_set_plugged(site, going[0], true);
        if (going[1] == RT_NONE)
            return false;
    }
    for (int end = 0; end < 2; end++)
        if (full[end] && free_port(site, cable, end) == RT_NONE)
            rt_site_unplug(site, going[end]);
    return rt_room_take(site, cable);
}

/* ---- Temporary links ---- */

struct opening {
    uint32_t rack, port;
};

/* Lists one side of a cable that cuts in queues[0], and returns how many racks it has. */
static uint32_t list_side(struct rt_site *site, uint32_t cut, int side)
{
    rt_site_set_plugged(site, cut, false);
    uint32_t count = rt_site_reach(site, site->cables[cut].racks[side]);
    rt_site_set_plugged(site, cut, true);
    return count;
}

/* The free port on one side of the cut that is best for a temporary link: one that no other link
 * will need, and then the one whose cycle frees most of the links that must go. */
static struct opening find_opening(struct rt_site *site, uint32_t cut, int side, uint32_t waiting)
{
    uint32_t count = list_side(site, cut, side), *freed = site->queues[1];
    struct opening best = {RT_NONE, RT_NONE};
    uint64_t best_score = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t rack = site->queues[0][i];
        const struct rt_site_rack *at = &site->racks[rack];
        freed[rack] = 0;
        if (i > 0) {
            const struct rt_cable *via = &site->cables[at->via];
            freed[rack] =
                freed[rt_cable_other_end(via, rack)] + (at->via >= site->wanted && via->cuts);
        }
        const uint32_t *ends = site->cables[waiting].racks;
        for (uint32_t port = at->first; at->degree < at->ports && port < at->first + at->ports;
             port++) {
            if (site->ports[port].holder != RT_NONE)
                continue;
            uint64_t rank = spare_ports(site, rack) > 0 && site->ports[port].promised == RT_NONE ? 3
                            : rack != ends[0] && rack != ends[1]                                 ? 2
                                                                 : 1;
            uint64_t score =
                site->chance.state ? rt_random_bits(&site->chance) | 1 : rank << 32 | freed[rack];
            if (score > best_score) {
                best_score = score;
                best = (struct opening){rack, port};
            }
        }
    }
    return best;
}

/* A link on one side of the cut that can be spared: one that must go anyway, if there is one. */
static uint32_t find_spare_link(struct rt_site *site, uint32_t cut, int side)
{
    for (int wanted = 0; wanted < 2; wanted++) {
        for (uint32_t cable = wanted ? 0 : site->wanted;
             cable < (wanted ? site->wanted : site->cable_count); cable++) {
            const struct rt_cable *it = &site->cables[cable];
            if (!it->plugged || it->lent || !can_go(site, cable))
                continue;
            rt_site_set_plugged(site, cut, false);
            uint32_t end = site->cables[cut].racks[side];
            bool here = end == it->racks[0] || rt_site_hops(site, end, it->racks[0]) != RT_NONE;
            rt_site_set_plugged(site, cut, true);
            if (here)
                return cable;
        }
    }
    return RT_NONE;
}

static void plug_temporary(struct rt_site *site, const struct opening openings[2])
{
    uint32_t cable = site->cable_count++;
    bool swapped = openings[0].rack > openings[1].rack;
    for (int end = 0; end < 2; end++) {
        site->cables[cable].racks[end] = openings[end ^ swapped].rack;
        hold(site, cable, end, openings[end ^ swapped].port);
    }
    rt_site_plug(site, cable);
}

/* Closes a cycle through the cut, or else opens a port on a side that has none. */
static bool work_around(struct rt_site *site, uint32_t cut, uint32_t waiting, uint32_t *added)
{
    struct opening openings[2];
    for (int side = 0; side < 2; side++) {
        openings[side] = find_opening(site, cut, side, waiting);
        if (openings[side].port != RT_NONE)
            continue;
        uint32_t spare = find_spare_link(site, cut, side);
        if (spare != RT_NONE) {
            rt_site_unplug(site, spare);
            return true;
        }
        list_side(site, cut, side);
        const uint32_t *nearest = site->queues[0];
        while (!site->racks[*nearest].stays)
            nearest++;
        added[*nearest]++;
        return rt_site_add_port(site, *nearest);
    }
    plug_temporary(site, openings);
    return true;
}

bool rt_room_force(struct rt_site *site, uint32_t cable, uint32_t *added)
{
    /* A full end comes first: the other end's free port may be the only one for the way round. */
    int first = site->chance.state ? (int)rt_random_below(&site->chance, 2)
                                   : free_port(site, cable, 0) != RT_NONE;
    for (int turn = 0; turn < 2; turn++) {
        int end = first ^ turn;
        while (free_port(site, cable, end) == RT_NONE) {
            uint32_t going = in_the_way(site, cable, end, can_go);
            if (going != RT_NONE)
                rt_site_unplug(site, going);
            else if (!work_around(site, in_the_way(site, cable, end, any_link), cable, added))
                return false;
        }
        hold(site, cable, end, free_port(site, cable, end));
    }
    return true;
}
