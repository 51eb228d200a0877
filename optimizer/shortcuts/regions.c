// SPDX-License-Identifier: MIT
/* A region is a connected set of racks with much traffic among them. It becomes a small panel of
 * its own, whose links to the outside are fixed. A rack outside hands its traffic to the nearest
 * one inside. That is only a model, so the result is priced exactly before it is kept. */
#include "optimizer/shortcuts/regions.h"

#include "optimizer/shortcuts/anneal.h"

#include <math.h>
#include <stdlib.h>

static const uint32_t REGION_RACKS = 1024;
/* The share of its own pull that a rack which is admitted passes to a neighbour. */
static const double PULL_OVER_FIXED_LINK = 0.15;
static const double PULL_OVER_LINK = 0.02;
static const double STALING = 0.1;
/* Of the steps that are left. */
static const double MOST_FOR_A_REGION = 0.7;

/* Per rack of the whole wiring. */
struct outlook {
    uint32_t inside; /* its number in the region, or RT_NONE */
    uint32_t home;   /* the number of the nearest rack inside */
    uint32_t hops;   /* to that */
    uint32_t from;   /* in a search: the rack before it, or RT_NONE */
    double pull;     /* how much the region wants it */
    double fresh;    /* 1, and less each time it has been in a region */
};

struct region {
    struct rt_hunt *hunt;
    struct outlook *racks;
    uint32_t *queue;
    uint32_t count, most, *members;
    struct rt_mesh current;
    struct rt_panel panel;
    struct rt_peers peers;
};

uint32_t rt_region_racks(const struct rt_hunt *hunt)
{
    return hunt->by_load ? REGION_RACKS / 4 : REGION_RACKS;
}

static void admit(struct region *region, uint32_t rack)
{
    const struct rt_peers *peers = &region->hunt->peers;
    const struct rt_panel *whole = &region->hunt->best;
    region->members[region->racks[rack].inside = region->count++] = rack;
    for (size_t i = peers->first[rack]; i < peers->first[rack + 1]; i++)
        region->racks[peers->edges[i].peer].pull += (double)peers->edges[i].weight;
    /* A rack whose own ports are fixed needs those of its neighbours. */
    for (uint32_t port = whole->first[rack]; port < whole->first[rack + 1]; port++)
        region->racks[whole->far[port]].pull +=
            (whole->fixed[port] ? PULL_OVER_FIXED_LINK : PULL_OVER_LINK) *
                region->racks[rack].pull +
            1e-3;
}

/* Admits the racks on a shortest path from the region to `rack`, as far as there is room. */
static void reach_out_to(struct region *region, uint32_t rack)
{
    const struct rt_panel *whole = &region->hunt->best;
    struct outlook *racks = region->racks;
    uint32_t count = 1, at = region->queue[0] = racks[rack].from = rack;
    for (uint32_t next = 1; racks[at].inside == RT_NONE; at = region->queue[next++])
        for (uint32_t port = whole->first[at]; port < whole->first[at + 1]; port++)
            if (racks[whole->far[port]].from == RT_NONE)
                racks[region->queue[count++] = whole->far[port]].from = at;
    while (at != rack && region->count < region->most)
        admit(region, at = racks[at].from);
    while (count-- > 0)
        racks[region->queue[count]].from = RT_NONE;
}

/* Returns the region's share of the traffic that is still fresh. */
static double grow(struct region *region)
{
    const struct rt_peers *peers = &region->hunt->peers;
    struct outlook *racks = region->racks;
    uint32_t seed = 0;
    double all = 0, inside = 0, most = 0;
    for (uint32_t rack = 0; rack < peers->racks; rack++) {
        racks[rack] = (struct outlook){RT_NONE, RT_NONE, 0, RT_NONE, 0, racks[rack].fresh};
        double claim = racks[rack].fresh * (double)peers->traffic[rack];
        seed = claim > most ? rack : seed;
        most = fmax(most, claim);
        all += claim;
    }
    region->count = 0;
    for (admit(region, seed); region->count < region->most;) {
        uint32_t best = RT_NONE;
        most = -1;
        for (uint32_t rack = 0; rack < peers->racks; rack++)
            if (racks[rack].pull * racks[rack].fresh > most && racks[rack].inside == RT_NONE)
                most = racks[best = rack].pull * racks[rack].fresh;
        reach_out_to(region, best);
    }
    for (uint32_t i = 0; i < region->count; i++) {
        inside += racks[region->members[i]].fresh * (double)peers->traffic[region->members[i]];
        racks[region->members[i]].fresh *= STALING;
    }
    return inside / all;
}

static void find_homes(struct region *region)
{
    const struct rt_panel *whole = &region->hunt->best;
    struct outlook *racks = region->racks;
    for (uint32_t i = 0; i < region->count; i++)
        racks[region->queue[i] = region->members[i]].home = i;
    for (uint32_t next = 0, count = region->count; next < count; next++) {
        uint32_t at = region->queue[next];
        for (uint32_t port = whole->first[at]; port < whole->first[at + 1]; port++) {
            struct outlook *far = &racks[whole->far[port]];
            if (far->home != RT_NONE)
                continue;
            far->home = racks[at].home;
            far->hops = racks[at].hops + 1;
            region->queue[count++] = whole->far[port];
        }
    }
}

static rt_status cut_out_current(struct region *region, const struct rt_mesh *current)
{
    struct rt_link *links = calloc((size_t)current->count + 1, sizeof *links);
    if (!links)
        return RT_NO_MEMORY;
    size_t count = 0;
    for (uint32_t i = 0; i < current->count; i++) {
        links[count] = (struct rt_link){region->racks[current->links[i].a].inside,
                                        region->racks[current->links[i].b].inside};
        count += links[count].a != RT_NONE && links[count].b != RT_NONE;
    }
    rt_status status = rt_mesh_init(&region->current, region->count, links, count);
    free(links);
    return status;
}

/* The same port, on the region's panel. */
static uint32_t port_inside(const struct region *region, uint32_t port)
{
    const struct rt_panel *whole = &region->hunt->best;
    uint32_t rack = whole->owner[port];
    return region->panel.first[region->racks[rack].inside] + port - whole->first[rack];
}

static uint32_t port_outside(const struct region *region, uint32_t port)
{
    uint32_t rack = region->panel.owner[port];
    return region->hunt->best.first[region->members[rack]] + port - region->panel.first[rack];
}

static rt_status cut_out_panel(struct region *region)
{
    const struct rt_panel *whole = &region->hunt->best;
    struct rt_panel *panel = &region->panel;
    rt_status status = whole->current ? cut_out_current(region, whole->current) : RT_OK;
    for (uint32_t i = 0; i < region->count; i++)
        region->queue[i] = rt_panel_ports_of(whole, region->members[i]);
    if (status != RT_OK || !rt_panel_init(panel, region->count, region->queue,
                                          whole->current ? &region->current : NULL))
        return RT_NO_MEMORY;
    for (uint32_t port = 0; port < panel->ports; port++) {
        uint32_t same = port_outside(region, port);
        bool leaves = region->racks[whole->far[same]].inside == RT_NONE;
        panel->fixed[port] = whole->fixed[same] || leaves;
        panel->anchored[panel->owner[port]] |= leaves;
        if (!leaves && same < whole->mate[same])
            rt_panel_link(panel, port, port_inside(region, whole->mate[same]), NULL);
    }
    return RT_OK;
}

/* A pair counts the less, the longer its way through the region is than its real one. */
static size_t hand_in_pairs(const struct region *region, const uint32_t *real_hops,
                            const uint32_t *inner_hops, struct rt_whole_pair *handed)
{
    size_t count, kept = 0;
    const struct rt_pair *pairs = rt_demand_pairs(region->hunt->demand, &count);
    rt_weight scale = INT32_MAX / rt_demand_total(region->hunt->demand);
    for (size_t i = 0; i < count; i++) {
        const struct outlook *a = &region->racks[pairs[i].a], *b = &region->racks[pairs[i].b];
        uint32_t through =
            a->hops + inner_hops[(size_t)a->home * region->count + b->home] + b->hops;
        uint32_t detour = through - real_hops[i];
        if (a->home != b->home && detour < 8)
            handed[kept++] = (struct rt_whole_pair){a->home, b->home,
                                                    (int64_t)(pairs[i].weight * scale) >> detour};
    }
    return kept;
}

static rt_status cut_out_demand(struct region *region)
{
    struct rt_hunt *hunt = region->hunt;
    size_t pairs, count = region->count;
    rt_demand_pairs(hunt->demand, &pairs);
    uint32_t *real_hops = calloc(pairs + count * count, sizeof *real_hops);
    struct rt_whole_pair *handed = calloc(pairs + 1, sizeof *handed);
    struct rt_mesh whole = {0}, inner = {0};
    rt_status status = real_hops && handed ? rt_panel_mesh(&hunt->best, &whole) : RT_NO_MEMORY;
    if (status == RT_OK)
        status = rt_mesh_cost(&whole, hunt->demand, hunt->brief->build.threads, real_hops,
                              &(rt_weight){0});
    if (status == RT_OK)
        status = rt_panel_mesh(&region->panel, &inner);
    if (status == RT_OK) {
        uint32_t *inner_hops = real_hops + pairs;
        for (uint32_t rack = 0; rack < count; rack++)
            rt_mesh_search(&inner, rack, inner_hops + rack * count, region->queue);
        find_homes(region);
        if (!rt_peers_init(&region->peers, region->count, handed,
                           hand_in_pairs(region, real_hops, inner_hops, handed)))
            status = RT_NO_MEMORY;
    }
    rt_mesh_release(&whole);
    rt_mesh_release(&inner);
    free(real_hops);
    free(handed);
    return status;
}

static void paste_back(const struct region *region, struct rt_panel *whole)
{
    const struct rt_panel *panel = &region->panel;
    rt_panel_copy(whole, &region->hunt->best);
    for (uint32_t port = 0; port < panel->ports; port++)
        if (!panel->fixed[port])
            rt_panel_unlink(whole, port_outside(region, port), NULL);
    for (uint32_t port = 0; port < panel->ports; port++)
        if (!panel->fixed[port] && port < panel->mate[port])
            rt_panel_link(whole, port_outside(region, port),
                          port_outside(region, panel->mate[port]), NULL);
}

static void anneal_region(struct region *region, double *heat)
{
    struct rt_hunt *hunt = region->hunt;
    double share = fmin(grow(region), MOST_FOR_A_REGION);
    /* Too short a turn would go mostly on cutting out and judging. */
    double left = (1 - hunt->pace.job_done) * rt_pace_expected_steps(&hunt->pace);
    double least = 8 * (hunt->judging_steps + (double)region->count * hunt->best.racks);
    share = left < 2 * least ? 1 : fmax(share, least / left);
    if (rt_hunt_check(hunt, cut_out_panel(region)) && rt_hunt_check(hunt, cut_out_demand(region))) {
        struct rt_annealing annealing = {&region->peers, share, *heat, .neglect = 0.002,
                                         .max_changes = hunt->max_changes};
        if (hunt->max_changes != UINT32_MAX)
            annealing.max_changes -= hunt->best.changes - region->panel.changes;
        rt_anneal_panel(hunt, &annealing, &region->panel);
        paste_back(region, &hunt->trial);
        if (!rt_hunt_offer(hunt))
            *heat /= 2;
    }
    hunt->pace.job_spent += least / 4;
    rt_mesh_release(&region->current);
    rt_panel_release(&region->panel);
    rt_peers_release(&region->peers);
}

void rt_anneal_regions(struct rt_hunt *hunt)
{
    uint32_t racks = hunt->best.racks;
    struct region region = {
        .hunt = hunt,
        .racks = calloc(racks, sizeof *region.racks),
        .queue = calloc((size_t)racks + 1, sizeof *region.queue),
        .most = rt_region_racks(hunt),
        .members = calloc(racks, sizeof *region.members),
    };
    if (rt_pace_check_memory(&hunt->pace, region.racks && region.queue && region.members)) {
        for (uint32_t rack = 0; rack < racks; rack++)
            region.racks[rack].fresh = 1;
        for (double heat = 1; rt_hunt_goes_on(hunt);)
            anneal_region(&region, &heat);
    }
    free(region.racks);
    free(region.queue);
    free(region.members);
}
