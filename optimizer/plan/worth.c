// SPDX-License-Identifier: MIT
#include "optimizer/plan/worth.h"

#include <math.h>
#include <stdlib.h>

/* The most operations that one appraisal spends on searches, and again on pairs. */
enum { WORK = 4 << 20 };
enum { LONG_DETOUR = 16 };

struct rt_heavy_pair {
    uint32_t a, b;
    uint32_t hops;
    double share;
};

static int heaviest_first(const void *left, const void *right)
{
    const struct rt_heavy_pair *x = left, *y = right;
    if (x->share != y->share)
        return x->share > y->share ? -1 : 1;
    return x->a != y->a ? (x->a > y->a) - (x->a < y->a) : (x->b > y->b) - (x->b < y->b);
}

static void count_light_pair(struct rt_appraiser *appraiser, struct rt_site *site,
                             const struct rt_heavy_pair *pair)
{
    uint32_t cable = rt_site_find_wanted(site, pair->a, pair->b);
    if (cable != RT_NONE) {
        uint32_t hops = rt_site_hops(site, pair->a, pair->b);
        appraiser->light[cable] = pair->share * (hops == RT_NONE ? 1 : hops - 1);
        return;
    }
    const struct rt_site_rack *rack = &site->racks[pair->a];
    for (uint32_t at = rack->first; at < rack->first + rack->degree; at++)
        if (site->neighbours[at].rack == pair->b)
            appraiser->light[site->neighbours[at].cable] = pair->share;
}

/* Keeps the pairs that the work allows, and numbers their racks as sources. */
static void choose_heavy_pairs(struct rt_appraiser *appraiser, struct rt_site *site, size_t count,
                               uint32_t *source_of)
{
    size_t moving = 1 + site->lasting - site->wanted;
    for (uint32_t cable = 0; cable < site->wanted; cable++)
        moving += !site->cables[cable].plugged;
    size_t most_pairs = WORK / moving;
    size_t most_sources = WORK / (4 * ((size_t)site->rack_count + site->wanted));
    for (uint32_t rack = 0; rack < site->rack_count; rack++)
        source_of[rack] = RT_NONE;
    for (size_t i = 0; i < count; i++) {
        struct rt_heavy_pair pair = appraiser->pairs[i];
        size_t more = (size_t)(source_of[pair.a] == RT_NONE) + (source_of[pair.b] == RT_NONE);
        if (appraiser->pair_count == most_pairs || appraiser->source_count + more > most_sources) {
            count_light_pair(appraiser, site, &pair);
            continue;
        }
        for (int end = 0; end < 2; end++) {
            uint32_t *rack = end ? &pair.b : &pair.a;
            if (source_of[*rack] == RT_NONE) {
                source_of[*rack] = appraiser->source_count;
                appraiser->sources[appraiser->source_count++] = *rack;
            }
            *rack = source_of[*rack];
        }
        appraiser->pairs[appraiser->pair_count++] = pair;
    }
}

rt_status rt_appraiser_init(struct rt_appraiser *appraiser, struct rt_site *site,
                            const struct rt_demand *demand)
{
    size_t count = 0, racks = site->rack_count;
    const struct rt_pair *pairs = demand ? rt_demand_pairs(demand, &count) : NULL;
    *appraiser = (struct rt_appraiser){
        .pairs = calloc(count + 1, sizeof *appraiser->pairs),
        .sources = calloc(racks + 1, sizeof *appraiser->sources),
        .light = calloc((size_t)site->lasting + 1, sizeof *appraiser->light),
    };
    uint32_t *source_of = calloc(racks + 1, sizeof *source_of);
    if (appraiser->pairs && appraiser->sources && appraiser->light && source_of) {
        for (size_t i = 0; i < count; i++)
            appraiser->pairs[i] = (struct rt_heavy_pair){
                pairs[i].a, pairs[i].b,
                .share = (double)(pairs[i].weight / rt_demand_total(demand))};
        qsort(appraiser->pairs, count, sizeof *appraiser->pairs, heaviest_first);
        if (count)
            choose_heavy_pairs(appraiser, site, count, source_of);
        appraiser->hops = calloc(racks * appraiser->source_count + 1, sizeof *appraiser->hops);
    }
    free(source_of);
    return appraiser->hops ? RT_OK : RT_NO_MEMORY;
}

void rt_appraiser_free(struct rt_appraiser *appraiser)
{
    free(appraiser->pairs);
    free(appraiser->sources);
    free(appraiser->hops);
    free(appraiser->light);
}

static uint32_t *hops_from(const struct rt_appraiser *appraiser, uint32_t rack)
{
    return &appraiser->hops[(size_t)rack * appraiser->source_count];
}

/* A rack out of reach counts as further than any other. */
static void measure(struct rt_appraiser *appraiser, struct rt_site *site)
{
    for (uint32_t source = 0; source < appraiser->source_count; source++) {
        rt_site_reach(site, appraiser->sources[source]);
        for (uint32_t rack = 0; rack < site->rack_count; rack++)
            hops_from(appraiser, rack)[source] =
                site->racks[rack].mark == site->mark ? site->racks[rack].hops : site->rack_count;
    }
    for (size_t i = 0; i < appraiser->pair_count; i++) {
        struct rt_heavy_pair *pair = &appraiser->pairs[i];
        pair->hops = hops_from(appraiser, appraiser->sources[pair->a])[pair->b];
    }
}

static double worth_to_heavy_pairs(const struct rt_appraiser *appraiser,
                                   const struct rt_cable *cable)
{
    const uint32_t *one = hops_from(appraiser, cable->racks[0]);
    const uint32_t *other = hops_from(appraiser, cable->racks[1]);
    double worth = 0;
    for (size_t i = 0; i < appraiser->pair_count; i++) {
        const struct rt_heavy_pair *pair = &appraiser->pairs[i];
        uint32_t forth = one[pair->a] + other[pair->b], back = other[pair->a] + one[pair->b];
        uint32_t through = 1 + (forth < back ? forth : back);
        if (through <= pair->hops)
            worth += pair->share * (cable->plugged ? 1 : pair->hops - through);
    }
    return worth;
}

/* The hops that the way round a plugged cable adds. One that has no way round yet may get a long
 * one. */
static uint32_t detour(struct rt_site *site, uint32_t cable)
{
    const struct rt_cable *it = &site->cables[cable];
    if (it->cuts)
        return LONG_DETOUR;
    rt_site_set_plugged(site, cable, false);
    uint32_t hops = rt_site_hops(site, it->racks[0], it->racks[1]);
    rt_site_set_plugged(site, cable, true);
    return hops == RT_NONE ? LONG_DETOUR : hops - 1;
}

void rt_appraise(struct rt_appraiser *appraiser, struct rt_site *site)
{
    measure(appraiser, site);
    for (uint32_t cable = 0; cable < site->cable_count; cable++) {
        struct rt_cable *it = &site->cables[cable];
        if (it->plugged == (cable < site->wanted))
            continue;
        if (site->racks[it->racks[0]].degree == 0 || site->racks[it->racks[1]].degree == 0)
            it->worth = INFINITY;
        else
            it->worth = worth_to_heavy_pairs(appraiser, it);
        if (it->plugged && it->worth > 0)
            it->worth *= detour(site, cable);
        if (cable < site->lasting)
            it->worth += appraiser->light[cable];
    }
}
