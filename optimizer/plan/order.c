// SPDX-License-Identifier: MIT
/* The work goes in rounds. Each ranks the links still to be plugged by their gain: what they save,
 * less what the links in their way do. It then plugs the best of them, unplugging those links where
 * that is safe. An old link thus stays until its port is needed, and keeps a cycle that lets others
 * go. A temporary link is used only when nothing else can be done. */
#include "optimizer/plan/order.h"

#include "optimizer/plan/room.h"
#include "optimizer/plan/worth.h"

#include <math.h>
#include <stdlib.h>

/* A group makes room by unplugging at most this share of the links, and this many more. */
enum { SHARE_UNPLUGGED_AT_ONCE = 8, ALWAYS_AT_ONCE = 4 };
/* A round tries at least this share of as many links as are done, so that there are few groups. */
enum { LEAST_SHARE = 6 };
enum { MOST_APPRAISALS = 48 };
/* Two links that can each go, but not both, take a long search that teaches nothing for the next.
 */
enum { MOST_VAIN_TRIES = 64 };

struct candidate {
    uint32_t cable, lot;
    double gain, worth;
};

struct ordering {
    struct rt_site *site;
    struct rt_appraiser appraiser;
    struct candidate *ranked;
    uint32_t count;
    uint32_t vain_tries; /* in this round */
};

static int best_first(const void *left, const void *right)
{
    const struct candidate *x = left, *y = right;
    if (x->gain != y->gain)
        return x->gain > y->gain ? -1 : 1;
    if (x->worth != y->worth)
        return x->worth > y->worth ? -1 : 1;
    if (x->lot != y->lot)
        return x->lot < y->lot ? -1 : 1;
    return (x->cable > y->cable) - (x->cable < y->cable);
}

static void rank(struct ordering *work)
{
    work->count = 0;
    for (uint32_t cable = 0; cable < work->site->wanted; cable++) {
        if (work->site->cables[cable].plugged)
            continue;
        double worth = work->site->cables[cable].worth, price = rt_room_price(work->site, cable);
        uint32_t lot =
            work->site->chance.state ? rt_random_below(&work->site->chance, UINT32_MAX) : 0;
        work->ranked[work->count++] =
            (struct candidate){cable, lot, isinf(price) ? -INFINITY : worth - price, worth};
    }
    qsort(work->ranked, work->count, sizeof *work->ranked, best_first);
}

/* A tier reaches from `first` to where the gain is worse by half, and has at least `least` links.
 * It takes no loss while there is something to gain. */
static uint32_t end_of_tier(const struct ordering *work, uint32_t first, uint32_t least)
{
    double best = work->ranked[first].gain, limit = isinf(best) ? best : best - fabs(best) / 2;
    uint32_t end = first;
    for (; end < work->count; end++) {
        double gain = work->ranked[end].gain;
        if (gain == -INFINITY || (gain < limit && (end - first >= least || (gain < 0 && best > 0))))
            break;
    }
    return end;
}

static void plug_where_free(struct ordering *work, uint32_t first, uint32_t end)
{
    for (const struct candidate *it = work->ranked + first; it < work->ranked + end; it++)
        if (!work->site->cables[it->cable].plugged && rt_room_take(work->site, it->cable))
            rt_site_plug(work->site, it->cable);
}

/* A link with one full end leaves as many cycles as there were, so those go first. */
static void clear_the_way(struct ordering *work, uint32_t first, uint32_t end)
{
    struct rt_site *site = work->site;
    size_t most = site->step_count + ALWAYS_AT_ONCE + site->wanted / SHARE_UNPLUGGED_AT_ONCE;
    for (unsigned full_ends = 1; full_ends <= 2; full_ends++)
        for (uint32_t i = first; i < end && site->step_count + full_ends <= most; i++) {
            uint32_t cable = work->ranked[i].cable;
            if (site->cables[cable].plugged || rt_room_lacking(site, cable) > full_ends ||
                (full_ends == 2 && work->vain_tries == MOST_VAIN_TRIES))
                continue;
            if (!rt_room_clear(site, cable) && full_ends == 2 && !isinf(rt_room_price(site, cable)))
                work->vain_tries++;
        }
}

/* Works on the best tier in which anything can be done. False if there is none. */
static bool take_tier(struct ordering *work, uint32_t least)
{
    size_t before = work->site->step_count;
    work->vain_tries = 0;
    for (uint32_t first = 0, end; first < work->count && work->ranked[first].gain > -INFINITY;
         first = end) {
        end = end_of_tier(work, first, least);
        plug_where_free(work, first, end);
        clear_the_way(work, first, end);
        plug_where_free(work, first, end);
        if (work->site->step_count > before)
            return true;
    }
    return false;
}

static bool force_one(struct ordering *work, uint32_t *added)
{
    uint32_t chosen = work->ranked[0].cable;
    for (uint32_t i = 1; i < work->count && rt_room_lacking(work->site, chosen) == 2; i++)
        if (rt_room_lacking(work->site, work->ranked[i].cable) == 1)
            chosen = work->ranked[i].cable;
    if (work->site->chance.state)
        chosen = work->ranked[rt_random_below(&work->site->chance, work->count)].cable;
    if (!rt_room_force(work->site, chosen, added))
        return false;
    rt_site_plug(work->site, chosen);
    return true;
}

static void order(struct ordering *work, uint32_t *added)
{
    struct rt_site *site = work->site;
    rank(work);
    uint32_t all = work->count, appraised_at = UINT32_MAX;
    while (work->count) {
        if (work->count + all / MOST_APPRAISALS < appraised_at) {
            appraised_at = work->count;
            rt_appraise(&work->appraiser, site);
            rank(work);
        }
        /* A long run of additions is split, to show what stopping within it would give. */
        if (work->appraiser.pair_count &&
            site->step_count - site->group_start >= ALWAYS_AT_ONCE + all / LEAST_SHARE)
            site->group_start = site->step_count;
        uint32_t done = all > work->count ? all - work->count : 0;
        if (!take_tier(work, done / LEAST_SHARE) && !force_one(work, added))
            return;
        rank(work);
    }
    for (uint32_t cable = site->wanted; cable < site->cable_count; cable++)
        if (site->cables[cable].plugged)
            rt_site_unplug(site, cable);
}

rt_status rt_order_steps(struct rt_site *site, const struct rt_demand *demand, uint32_t *added)
{
    struct ordering work = {site, .ranked = calloc((size_t)site->wanted + 1, sizeof *work.ranked)};
    rt_status status = rt_appraiser_init(&work.appraiser, site, demand);
    if (!work.ranked)
        status = RT_NO_MEMORY;
    if (status == RT_OK)
        order(&work, added);
    rt_appraiser_free(&work.appraiser);
    free(work.ranked);
    return status;
}
