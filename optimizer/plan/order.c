// SPDX-License-Identifier: MIT
/* New links are admitted in tiers, the largest savings first. Those admitted are plugged where
 * ports are free, and then the links in their way are unplugged where that is safe, in turn, until
 * neither is possible. An old link thus stays until its port is needed, and keeps a cycle that lets
 * others go. A temporary link is used only when nothing else can be done. */
#include "optimizer/plan/order.h"

#include "optimizer/plan/room.h"
#include "optimizer/plan/worth.h"

#include <stdlib.h>

/* A group makes room by unplugging at most this share of the links, or this many. */
enum { SHARE_UNPLUGGED_AT_ONCE = 8, ALWAYS_AT_ONCE = 4 };

struct ordering {
    struct rt_site *site;
    struct rt_appraiser appraiser;
    /* The links of `to` that are not plugged. Work goes on on the first `admitted`. */
    uint32_t *waiting;
    uint32_t count, admitted, ever_admitted;
};

static int worthiest_first(const void *left, const void *right, void *cables)
{
    uint32_t x = *(const uint32_t *)left, y = *(const uint32_t *)right;
    const struct rt_cable *all = cables;
    if (all[x].worth != all[y].worth)
        return all[x].worth > all[y].worth ? -1 : 1;
    return (x > y) - (x < y);
}

/* A tier is the links worth at least half as much as the best. It is also at least a quarter as
 * large as all tiers before it, so that there are few. */
static void admit_tier(struct ordering *work)
{
    struct rt_cable *cables = work->site->cables;
    rt_appraise(&work->appraiser, work->site);
    uint32_t *rest = work->waiting + work->admitted, left = work->count - work->admitted, tier = 0;
    qsort_r(rest, left, sizeof *rest, worthiest_first, cables);
    while (tier < left && (cables[rest[tier]].worth >= cables[rest[0]].worth / 2 ||
                           tier < work->ever_admitted / 4))
        tier++;
    work->admitted += tier;
    work->ever_admitted += tier;
    qsort_r(work->waiting, work->admitted, sizeof *rest, worthiest_first, cables);
}

static bool plug_where_free(struct ordering *work)
{
    uint32_t kept = 0, before = work->count;
    for (uint32_t i = 0; i < before; i++) {
        uint32_t cable = work->waiting[i];
        if (i < work->admitted && rt_room_take(work->site, cable))
            rt_site_plug(work->site, cable);
        else
            work->waiting[kept++] = cable;
    }
    work->admitted -= before - kept;
    work->count = kept;
    return kept < before;
}

/* A link with one full end leaves as many cycles as there were, so those go first. */
static bool clear_the_way(struct ordering *work)
{
    struct rt_site *site = work->site;
    size_t before = site->step_count;
    size_t most = before + ALWAYS_AT_ONCE + site->wanted / SHARE_UNPLUGGED_AT_ONCE;
    for (unsigned full_ends = 1; full_ends <= 2; full_ends++)
        for (uint32_t i = 0; i < work->admitted && site->step_count + full_ends <= most; i++)
            if (rt_room_lacking(site, work->waiting[i]) <= full_ends)
                rt_room_clear(site, work->waiting[i]);
    return site->step_count > before;
}

static bool force_one(struct ordering *work, uint32_t *added)
{
    struct rt_site *site = work->site;
    uint32_t chosen = work->waiting[0];
    for (uint32_t i = 1; i < work->count && rt_room_lacking(site, chosen) == 2; i++)
        if (rt_room_lacking(site, work->waiting[i]) == 1)
            chosen = work->waiting[i];
    if (!rt_room_force(site, chosen, added))
        return false;
    /* Links that lent their ports wait again. */
    work->count = 0;
    for (uint32_t cable = 0; cable < site->wanted; cable++)
        if (!site->cables[cable].plugged)
            work->waiting[work->count++] = cable;
    work->admitted = work->count;
    qsort_r(work->waiting, work->count, sizeof *work->waiting, worthiest_first, site->cables);
    return true;
}

static void order(struct ordering *work, uint32_t *added)
{
    struct rt_site *site = work->site;
    for (uint32_t cable = 0; cable < site->wanted; cable++)
        if (!site->cables[cable].plugged)
            work->waiting[work->count++] = cable;
    while (work->count) {
        bool moved = plug_where_free(work);
        if (clear_the_way(work) || moved)
            continue;
        if (work->admitted < work->count) {
            admit_tier(work);
            site->group_closed = true;
        } else if (!force_one(work, added)) {
            return;
        }
    }
    for (uint32_t cable = site->wanted; cable < site->cable_count; cable++)
        if (site->cables[cable].plugged)
            rt_site_unplug(site, cable);
}

rt_status rt_order_steps(struct rt_site *site, const struct rt_demand *demand, uint32_t *added)
{
    struct ordering work = {site, .waiting = calloc((size_t)site->wanted + 1, sizeof(uint32_t))};
    rt_status status = rt_appraiser_init(&work.appraiser, site, demand);
    if (!work.waiting)
        status = RT_NO_MEMORY;
    if (status == RT_OK)
        order(&work, added);
    rt_appraiser_free(&work.appraiser);
    free(work.waiting);
    return status;
}
