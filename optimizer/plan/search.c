// SPDX-License-Identifier: MIT
/* Breadth-first searches of a site. Those between two racks grow from both, the smaller front
 * first, so they cost about as much as the smaller side of a cut. */
#include "optimizer/plan/site.h"

struct front {
    uint32_t *queue;
    uint32_t head, tail, mark;
};

static struct front begin(struct rt_site *site, int queue, uint32_t rack)
{
    struct rt_site_rack *it = &site->racks[rack];
    it->mark = ++site->mark;
    it->hops = 0;
    it->via = RT_NONE;
    site->queues[queue][0] = rack;
    return (struct front){site->queues[queue], 0, 1, it->mark};
}

/* Goes one hop further. Returns a cable that leads to a rack with the mark `goal`, or RT_NONE. */
static uint32_t widen(struct rt_site *site, struct front *front, uint32_t goal)
{
    for (uint32_t end = front->tail; front->head < end; front->head++) {
        const struct rt_site_rack *from = &site->racks[front->queue[front->head]];
        const struct rt_site_neighbour *neighbours = &site->neighbours[from->first];
        for (uint32_t i = 0; i < from->degree; i++) {
            struct rt_site_rack *to = &site->racks[neighbours[i].rack];
            if (to->mark == front->mark)
                continue;
            if (to->mark == goal)
                return neighbours[i].cable;
            to->mark = front->mark;
            to->hops = from->hops + 1;
            to->via = neighbours[i].cable;
            front->queue[front->tail++] = neighbours[i].rack;
        }
    }
    return RT_NONE;
}

uint32_t rt_site_reach(struct rt_site *site, uint32_t start)
{
    struct front front = begin(site, 0, start);
    while (front.head < front.tail)
        widen(site, &front, RT_NONE);
    return front.tail;
}

/* A cable of a shortest path between two different racks, from whose ends `via` leads to them. */
static uint32_t meet(struct rt_site *site, uint32_t a, uint32_t b)
{
    struct front fronts[2];
    fronts[0] = begin(site, 0, a);
    fronts[1] = begin(site, 1, b);
    uint32_t cable = RT_NONE;
    while (cable == RT_NONE && fronts[0].head < fronts[0].tail && fronts[1].head < fronts[1].tail) {
        bool smaller = fronts[1].tail < fronts[0].tail;
        cable = widen(site, &fronts[smaller], fronts[!smaller].mark);
    }
    return cable;
}

uint32_t rt_site_hops(struct rt_site *site, uint32_t a, uint32_t b)
{
    uint32_t cable = meet(site, a, b);
    if (cable == RT_NONE)
        return RT_NONE;
    const uint32_t *ends = site->cables[cable].racks;
    return site->racks[ends[0]].hops + 1 + site->racks[ends[1]].hops;
}

/* Any one path will do: a cable that cuts lies on all of them or on none. */
void rt_site_close_cycle(struct rt_site *site, uint32_t a, uint32_t b)
{
    uint32_t middle = meet(site, a, b);
    if (middle == RT_NONE)
        return;
    site->cables[middle].cuts = false;
    for (int end = 0; end < 2; end++) {
        uint32_t rack = site->cables[middle].racks[end];
        while (site->racks[rack].via != RT_NONE) {
            struct rt_cable *cable = &site->cables[site->racks[rack].via];
            cable->cuts = false;
            rack = rt_cable_other_end(cable, rack);
        }
    }
}

static bool reaches_one_that_stays(struct rt_site *site, uint32_t start)
{
    struct front front = begin(site, 0, start);
    for (uint32_t seen = 0; seen < front.tail; seen++) {
        if (site->racks[front.queue[seen]].stays)
            return true;
        if (seen + 1 == front.tail)
            widen(site, &front, RT_NONE);
    }
    return false;
}

bool rt_site_needs(struct rt_site *site, uint32_t cable)
{
    const uint32_t *ends = site->cables[cable].racks;
    rt_site_set_plugged(site, cable, false);
    bool needed = meet(site, ends[0], ends[1]) == RT_NONE &&
                  reaches_one_that_stays(site, ends[0]) && reaches_one_that_stays(site, ends[1]);
    rt_site_set_plugged(site, cable, true);
    return needed;
}
