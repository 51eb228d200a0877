// SPDX-License-Identifier: MIT
/* The cost after the loss of each single link.
 *
 * Seen from one source, a rack dominates those whose every shortest path runs through it. Losing a
 * link matters only if it is some rack's one link towards the source, and then only to the racks
 * which that one dominates. So only their distances are found again. */
#include "optimizer/ranked.h"
#include "optimizer/sized.h"
#include "optimizer/wiring/sources.h"
#include "optimizer/wiring/wiring.h"

#include <stdlib.h>
#include <string.h>

/* Link ends visited in finding distances again: a few seconds. */
static const double MOST_STEPS = 3e8;

struct job {
    const struct rt_mesh *mesh;
    const struct rt_pair *pairs;
    struct rt_sources sources;
    const bool *skipped; /* for each link */
    /* Each share takes one source, and sums the steps that all would take instead of the costs. */
    bool estimating;
};

struct place {
    uint32_t dominator;   /* the nearest */
    uint32_t only_link;   /* towards the source, or RT_NONE if there are several */
    uint32_t start, size; /* of the racks that it dominates, itself first, in `listed` */
    uint32_t dealt;       /* how many of those have their place */
    uint32_t detour;      /* the hops without the link */
    bool has_traffic;     /* to a rack that it dominates */
    double weight;
};

struct view {
    const struct rt_mesh *mesh;
    uint32_t *hops, *order, *listed;
    uint64_t *seeds; /* hops, then rack */
    struct place *places;
};

static uint32_t common_dominator(const struct view *view, uint32_t a, uint32_t b)
{
    while (a != b)
        if (view->hops[a] > view->hops[b])
            a = view->places[a].dominator;
        else
            b = view->places[b].dominator;
    return a;
}

static void find_dominators(struct view *view)
{
    const struct rt_mesh *mesh = view->mesh;
    struct place *places = view->places;
    for (uint32_t i = 1; i < mesh->racks; i++) {
        uint32_t rack = view->order[i], dominator = RT_NONE, only_link = RT_NONE;
        for (uint32_t end = mesh->first[rack]; end < mesh->first[rack + 1]; end++) {
            uint32_t far = mesh->far[end];
            if (view->hops[far] >= view->hops[rack])
                continue;
            only_link = dominator == RT_NONE ? mesh->link_of[end] : RT_NONE;
            dominator = dominator == RT_NONE ? far : common_dominator(view, dominator, far);
        }
        places[rack].dominator = dominator;
        places[rack].only_link = only_link;
    }
    for (uint32_t i = mesh->racks; i-- > 1;) {
        struct place *place = &places[view->order[i]];
        places[place->dominator].size += ++place->size;
        places[place->dominator].has_traffic |= place->has_traffic;
    }
    for (uint32_t i = 1; i < mesh->racks; i++) {
        struct place *place = &places[view->order[i]], *above = &places[place->dominator];
        place->start = above->start + 1 + above->dealt;
        above->dealt += place->size;
        view->listed[place->start] = view->order[i];
    }
}

static int compare_seeds(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static bool dominates(const struct place *top, const struct place *place)
{
    return place->start - top->start < top->size;
}

/* Lists the dominated racks that have a link to the outside, nearest by that link first. */
static uint32_t find_ways_in(struct view *view, const struct place *top)
{
    const struct rt_mesh *mesh = view->mesh;
    uint32_t count = 0;
    for (uint32_t i = top->start; i < top->start + top->size; i++) {
        uint32_t rack = view->listed[i], best = RT_NONE;
        for (uint32_t end = mesh->first[rack]; end < mesh->first[rack + 1]; end++) {
            uint32_t far = mesh->far[end];
            if (!dominates(top, &view->places[far]) && mesh->link_of[end] != top->only_link &&
                view->hops[far] + 1 < best)
                best = view->hops[far] + 1;
        }
        view->places[rack].detour = best;
        if (best != RT_NONE)
            view->seeds[count++] = (uint64_t)best << 32 | rack;
    }
    qsort(view->seeds, count, sizeof *view->seeds, compare_seeds);
    return count;
}

/* The weight × hops added by the loss of top's only link. Uses `order` for its queue. */
static double price_loss(struct view *view, const struct place *top)
{
    const struct rt_mesh *mesh = view->mesh;
    struct place *places = view->places;
    uint32_t seeds = find_ways_in(view, top), *queue = view->order;
    double added = 0;
    for (uint32_t seed = 0, head = 0, tail = 0; seed < seeds || head < tail;) {
        uint32_t rack;
        if (head < tail && (seed == seeds || places[queue[head]].detour <= view->seeds[seed] >> 32))
            rack = queue[head++];
        else if (rack = (uint32_t)view->seeds[seed],
                 places[rack].detour < view->seeds[seed++] >> 32)
            continue;
        added += places[rack].weight * (places[rack].detour - view->hops[rack]);
        for (uint32_t end = mesh->first[rack]; end < mesh->first[rack + 1]; end++) {
            struct place *far = &places[mesh->far[end]];
            if (dominates(top, far) && places[rack].detour + 1 < far->detour) {
                far->detour = places[rack].detour + 1;
                queue[tail++] = mesh->far[end];
            }
        }
    }
    return added;
}

static void price_losses(struct view *view, const struct job *job, uint32_t source, double *added)
{
    const struct rt_sources *sources = &job->sources;
    uint32_t racks = view->mesh->racks;
    memset(view->places, 0, racks * sizeof *view->places);
    for (size_t t = sources->first[source]; t < sources->first[source + 1]; t++) {
        struct place *place = &view->places[sources->targets[t].rack];
        place->weight = (double)job->pairs[sources->targets[t].pair].weight;
        place->has_traffic = true;
    }
    rt_mesh_search(view->mesh, sources->racks[source], view->hops, view->order);
    find_dominators(view);
    double steps_per_rack = 4.0 * view->mesh->count / racks * sources->count / RT_SHARES;
    for (uint32_t i = 1; i < racks;) {
        const struct place *top = &view->places[view->listed[i]];
        if (top->has_traffic && top->only_link != RT_NONE && !job->skipped[top->only_link])
            added[top->only_link] +=
                job->estimating ? top->size * steps_per_rack : price_loss(view, top);
        i += top->has_traffic ? 1 : top->size;
    }
}

static bool sum_losses(void *context, uint32_t share, double *added)
{
    const struct job *job = context;
    size_t racks = job->mesh->racks;
    struct view view = {
        .mesh = job->mesh,
        .hops = calloc(3 * racks + 1, sizeof *view.hops),
        .seeds = calloc(racks, sizeof *view.seeds),
        .places = calloc(racks, sizeof *view.places),
    };
    bool allocated = view.hops && view.seeds && view.places;
    if (allocated) {
        uint32_t count = job->sources.count;
        view.listed = view.hops + racks;
        view.order = view.listed + racks;
        if (job->estimating)
            price_losses(&view, job, (uint32_t)((uint64_t)share * count / RT_SHARES), added);
        for (uint32_t i = share; !job->estimating && i < count; i += RT_SHARES)
            price_losses(&view, job, i, added);
    }
    free(view.hops);
    free(view.seeds);
    free(view.places);
    return allocated;
}

/* Skips all but the busiest links, as many as fit in the steps and one at least. */
static rt_status skip_light_links(const struct rt_mesh *mesh, const struct rt_demand *demand,
                                  unsigned threads, const double *steps, bool *skipped)
{
    double *loads = calloc((size_t)mesh->count + 1, sizeof *loads), spent = 0;
    struct rt_ranked *links = calloc((size_t)mesh->count + 1, sizeof *links);
    rt_status status = loads && links ? rt_mesh_loads(mesh, demand, threads, loads) : RT_NO_MEMORY;
    if (status == RT_OK) {
        for (uint32_t i = 0; i < mesh->count; i++)
            links[i] = (struct rt_ranked){loads[i], i};
        rt_rank(links, mesh->count);
        for (uint32_t i = 0; i < mesh->count; i++) {
            skipped[links[i].item] |= spent > MOST_STEPS;
            spent += steps[links[i].item];
        }
    }
    free(loads);
    free(links);
    return status;
}

static rt_status try_links(const struct rt_mesh *mesh, const struct rt_demand *demand,
                           unsigned threads, bool *skipped, double *added)
{
    struct job job = {mesh, rt_demand_pairs(demand, &(size_t){0}), .skipped = skipped};
    if (!rt_sources_init(&job.sources, demand, false))
        return RT_NO_MEMORY;
    double work = 8.0 * job.sources.count * mesh->count, steps = 0;
    job.estimating = work * mesh->racks > MOST_STEPS;
    rt_status status = RT_OK;
    if (job.estimating) {
        status = rt_sum_shares(sum_losses, &job, threads, work, added, mesh->count);
        for (uint32_t i = 0; i < mesh->count; i++)
            steps += added[i];
        job.estimating = false;
    }
    if (status == RT_OK && steps > MOST_STEPS)
        status = skip_light_links(mesh, demand, threads, added, skipped);
    if (status == RT_OK)
        status = rt_sum_shares(sum_losses, &job, threads, work, added, mesh->count);
    rt_sources_release(&job.sources);
    return status;
}

rt_status rt_wiring_worst_failure(const struct rt_wiring *wiring, const struct rt_demand *demand,
                                  unsigned threads, struct rt_failure *failure)
{
    struct rt_failure found = {.size = sizeof found, .link = {RT_NONE, RT_NONE}};
    rt_status status = failure && failure->size >= sizeof failure->size
                           ? rt_wiring_cost_double(wiring, demand, threads, &found.cost)
                           : RT_INVALID;
    if (status != RT_OK)
        return status;
    const struct rt_mesh *mesh = &wiring->mesh;
    bool *skipped = calloc((size_t)mesh->count + 1, sizeof *skipped);
    double *added = calloc((size_t)mesh->count + 1, sizeof *added), most = 0;
    status = skipped && added ? rt_mesh_bridges(mesh, skipped, &found.bridges) : RT_NO_MEMORY;
    if (status == RT_OK && found.bridges < mesh->count)
        status = try_links(mesh, demand, threads, skipped, added);
    for (uint32_t i = 0; status == RT_OK && i < mesh->count; i++)
        if (!skipped[i] && (found.tried++ == 0 || added[i] > most)) {
            most = added[i];
            found.link = mesh->links[i];
        }
    found.cost += most;
    found.untried = mesh->count - found.bridges - found.tried;
    if (status == RT_OK)
        rt_sized_write(failure, &found, sizeof found);
    free(skipped);
    free(added);
    return status;
}
