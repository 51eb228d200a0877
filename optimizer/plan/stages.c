// SPDX-License-Identifier: MIT
/* What the traffic costs between the groups of a plan. */
#include "optimizer/plan/plan.h"
#include "optimizer/wiring/mesh.h"

#include <math.h>
#include <stdlib.h>

/* The links that all stages together may visit to find their loads: a second or two. The cost alone
 * is found this many times sooner, and any stage takes about this many visits a link to set up. */
static const double WORK = 3e8, COST_IS_QUICKER = 32, SETTING_UP = 100;

struct staging {
    const struct rt_plan *plan;
    const struct rt_demand *demand;
    struct rt_link *links, *removed;
    uint32_t *hops, *order;
    double *loads;
};

/* Leaves the links that are there after that many groups in `links`. */
static rt_status list_links(struct staging *work, uint32_t groups, size_t *count)
{
    const struct rt_plan *plan = work->plan;
    size_t plugged = 0, unplugged = 0;
    for (; plugged < plan->first_link_count; plugged++)
        work->links[plugged] = plan->first_links[plugged];
    for (size_t i = 0; i < plan->step_count && plan->steps[i].group < groups; i++)
        if (plan->steps[i].action == RT_ADD)
            work->links[plugged++] = plan->steps[i].link;
        else
            work->removed[unplugged++] = plan->steps[i].link;

    struct rt_mesh all = {0}, gone = {0};
    rt_status status = rt_mesh_init(&all, plan->racks, work->links, plugged);
    if (status == RT_OK)
        status = rt_mesh_init(&gone, plan->racks, work->removed, unplugged);
    *count = 0;
    for (uint32_t i = 0, next = 0; status == RT_OK && i < all.count; i++)
        if (next < gone.count && gone.links[next].a == all.links[i].a &&
            gone.links[next].b == all.links[i].b)
            next++;
        else
            work->links[(*count)++] = all.links[i];
    rt_mesh_release(&all);
    rt_mesh_release(&gone);
    return status;
}

/* Leaves `wiring` NULL if a rack with traffic is cut off. A wiring must be connected, so idle racks
 * that are cut off hang from another as leaves, which lie on no path. */
static rt_status wiring_after(struct staging *work, uint32_t groups, struct rt_wiring **wiring)
{
    uint32_t racks = work->plan->racks;
    size_t count, pair_count, kept = 0;
    const struct rt_pair *pairs = rt_demand_pairs(work->demand, &pair_count);
    struct rt_mesh mesh;
    rt_status status = list_links(work, groups, &count);
    if (status != RT_OK || (status = rt_mesh_init(&mesh, racks, work->links, count)) != RT_OK)
        return status;
    rt_mesh_search(&mesh, pairs[0].a, work->hops, work->order);
    rt_mesh_release(&mesh);
    for (size_t i = 0; i < pair_count; i++)
        if (work->hops[pairs[i].a] == RT_NONE || work->hops[pairs[i].b] == RT_NONE)
            return RT_OK;
    for (size_t i = 0; i < count; i++)
        if (work->hops[work->links[i].a] != RT_NONE)
            work->links[kept++] = work->links[i];
    for (uint32_t rack = 0; rack < racks; rack++)
        if (work->hops[rack] == RT_NONE)
            work->links[kept++] = rt_link_of(pairs[0].a, rack);
    return rt_wiring_from_links(racks, RT_MAX_K, work->links, kept, wiring, NULL);
}

static rt_status price(struct staging *work, uint32_t groups, bool with_loads,
                       struct rt_stage *stage)
{
    struct rt_wiring *wiring = NULL;
    rt_status status = wiring_after(work, groups, &wiring);
    if (!wiring)
        return status;
    status = rt_wiring_cost_double(wiring, work->demand, 0, &stage->cost);
    if (status == RT_OK && with_loads)
        status = rt_wiring_loads(wiring, work->demand, 0, work->loads);
    size_t count;
    rt_wiring_links(wiring, &count);
    for (size_t i = 0; status == RT_OK && with_loads && i < count; i++)
        stage->busiest = fmax(stage->busiest, work->loads[i]);
    rt_wiring_free(wiring);
    return status;
}

/* Whether `done` steps complete another of that many equal parts of the plan since `before`. */
static bool passes_mark(const struct rt_plan *plan, size_t before, size_t done, double parts)
{
    double part = (double)plan->step_count / fmax(1, floor(parts));
    return done == plan->step_count || floor((double)done / part) > floor((double)before / part);
}

static rt_status price_stages(struct staging *work, struct rt_stage *stages)
{
    const struct rt_plan *plan = work->plan;
    size_t pairs;
    rt_demand_pairs(work->demand, &pairs);
    double links = (double)(plan->first_link_count + plan->racks) + (double)plan->step_count / 2;
    double searches = links * fmin(plan->racks, 2 * (double)pairs);
    double with_loads = WORK / (searches + SETTING_UP * links);
    double with_cost = WORK / (searches / COST_IS_QUICKER + SETTING_UP * links);

    rt_status status = price(work, 0, true, &stages[0]);
    for (size_t done = 0, before = 0; status == RT_OK && done < plan->step_count; before = done) {
        uint32_t group = plan->steps[done].group;
        while (done < plan->step_count && plan->steps[done].group == group)
            done++;
        bool loads = passes_mark(plan, before, done, with_loads);
        if (loads || passes_mark(plan, before, done, with_cost))
            status = price(work, group + 1, loads, &stages[group + 1]);
    }
    return status;
}

rt_status rt_plan_stages(const struct rt_plan *plan, const struct rt_demand *demand,
                         struct rt_stage *stages)
{
    if (rt_demand_racks(demand) > plan->racks)
        return RT_INVALID;
    bool idle = rt_demand_total(demand) == 0;
    for (uint32_t groups = 0; groups <= rt_plan_groups(plan); groups++)
        stages[groups] = idle ? (struct rt_stage){0, 0} : (struct rt_stage){-1, -1};
    if (idle)
        return RT_OK;

    size_t links = plan->first_link_count + plan->step_count + plan->racks;
    struct staging work = {
        .plan = plan,
        .demand = demand,
        .links = calloc(links, sizeof *work.links),
        .removed = calloc(links, sizeof *work.removed),
        .hops = calloc(plan->racks, sizeof *work.hops),
        .order = calloc((size_t)plan->racks + 1, sizeof *work.order),
        .loads = calloc(links, sizeof *work.loads),
    };
    rt_status status = work.links && work.removed && work.hops && work.order && work.loads
                           ? price_stages(&work, stages)
                           : RT_NO_MEMORY;
    free(work.links);
    free(work.removed);
    free(work.hops);
    free(work.order);
    free(work.loads);
    return status;
}
