// SPDX-License-Identifier: MIT
#include "optimizer/shortcuts/search.h"

#include "optimizer/shortcuts/fill.h"
#include "optimizer/shortcuts/mend.h"

#include <math.h>
#include <stdlib.h>

rt_status rt_hunt_begin(struct rt_hunt *hunt, const struct rt_demand *demand, struct rt_site *site)
{
    *hunt = (struct rt_hunt){
        .demand = demand,
        .site = site,
        .random = {rt_mix(site->build.seed)},
        .max_changes = site->build.limit_changes ? site->build.max_changes : UINT32_MAX,
    };
    rt_pace_init(&hunt->pace, &site->build);
    rt_pace_check_memory(&hunt->pace,
                         rt_peers_of_demand(&hunt->peers, demand, site->racks, INT32_MAX, NULL));
    return hunt->pace.status;
}

static void release_panels(struct rt_hunt *hunt)
{
    rt_panel_release(&hunt->blank);
    rt_panel_release(&hunt->best);
    rt_panel_release(&hunt->trial);
}

void rt_hunt_end(struct rt_hunt *hunt)
{
    release_panels(hunt);
    rt_peers_release(&hunt->peers);
}

bool rt_merit_is_better(const struct rt_merit *a, const struct rt_merit *b, double least_busiest)
{
    double near = RT_NEARLY_AS_BUSY * least_busiest;
    if (a->bridges != b->bridges)
        return a->bridges < b->bridges;
    if (fmax(a->busiest, near) != fmax(b->busiest, near))
        return a->busiest < b->busiest;
    return a->cost != b->cost ? a->cost < b->cost : a->changes < b->changes;
}

static rt_status find_busiest(const struct rt_hunt *hunt, const struct rt_mesh *mesh,
                              double *busiest)
{
    double *loads = calloc((size_t)mesh->count + 1, sizeof *loads);
    rt_status status =
        loads ? rt_mesh_loads(mesh, hunt->demand, hunt->site->build.threads, loads) : RT_NO_MEMORY;
    for (uint32_t i = 0; status == RT_OK && i < mesh->count; i++)
        *busiest = fmax(*busiest, loads[i]);
    free(loads);
    return status;
}

static bool judge(struct rt_hunt *hunt, const struct rt_panel *panel, struct rt_merit *merit)
{
    *merit = (struct rt_merit){.changes = panel->changes};
    struct rt_mesh mesh;
    size_t bridges = 0;
    rt_status status = rt_panel_mesh(panel, &mesh);
    if (status == RT_OK)
        status = rt_mesh_bridges(&mesh, NULL, &bridges);
    if (status == RT_OK)
        status = rt_mesh_cost(&mesh, hunt->demand, hunt->site->build.threads, NULL, &merit->cost);
    if (status == RT_OK && hunt->site->options.objective == RT_LOAD)
        status = find_busiest(hunt, &mesh, &merit->busiest);
    merit->bridges = bridges > hunt->excused_bridges ? (uint32_t)bridges : 0;
    rt_mesh_release(&mesh);
    return rt_hunt_check(hunt, status);
}

bool rt_hunt_offer(struct rt_hunt *hunt)
{
    struct rt_panel *trial = &hunt->trial;
    struct rt_merit merit;
    if (!rt_hunt_check(hunt, rt_connect_or_start_over(trial, &hunt->blank)))
        return false;
    if (!hunt->excused_bridges &&
        !rt_pace_check_memory(&hunt->pace, rt_remove_bridges(trial, &hunt->random)))
        return false;
    if (trial->changes > hunt->max_changes || !judge(hunt, trial, &merit))
        return false;
    if (merit.bridges < hunt->merit.bridges)
        hunt->least_busiest = merit.busiest;
    else if (merit.bridges == hunt->merit.bridges)
        hunt->least_busiest = fmin(hunt->least_busiest, merit.busiest);
    if (!rt_merit_is_better(&merit, &hunt->merit, hunt->least_busiest))
        return false;
    hunt->merit = merit;
    rt_panel_copy(&hunt->best, trial);
    return true;
}

/* Without its bridges if `max_changes` allows, and else as it is. */
static void offer_current(struct rt_hunt *hunt)
{
    if (!rt_hunt_check(hunt, rt_site_fit_current(&hunt->blank, &hunt->trial)) ||
        rt_hunt_offer(hunt) ||
        !rt_hunt_check(hunt, rt_site_fit_current(&hunt->blank, &hunt->trial)))
        return;
    hunt->excused_bridges = hunt->site->racks;
    if (!rt_hunt_offer(hunt)) {
        uint32_t *needed = &hunt->site->report.changes_needed;
        if (*needed == 0 || hunt->trial.changes < *needed)
            *needed = hunt->trial.changes;
        rt_hunt_check(hunt, RT_TOO_FEW_CHANGES);
    }
}

rt_status rt_hunt_around(struct rt_hunt *hunt, const struct rt_tree *tree, double until)
{
    (void)until;
    release_panels(hunt);
    hunt->merit = (struct rt_merit){.bridges = UINT32_MAX};
    hunt->excused_bridges = 0;
    if (!rt_hunt_check(hunt, rt_site_lay_out(hunt->site, tree, &hunt->blank)) ||
        !rt_pace_check_memory(&hunt->pace, rt_panel_clone(&hunt->best, &hunt->blank) &&
                                               rt_panel_clone(&hunt->trial, &hunt->blank)))
        return hunt->pace.status;
    if (hunt->blank.current)
        offer_current(hunt);
    else
        rt_hunt_offer(hunt);
    rt_panel_copy(&hunt->trial, &hunt->blank);
    if (rt_link_heavy_pairs(&hunt->trial, &hunt->peers, 0) &&
        rt_link_at_random(&hunt->trial, NULL, 0, &hunt->random))
        rt_hunt_offer(hunt);
    return hunt->pace.status;
}
