// SPDX-License-Identifier: MIT
#include "optimizer/shortcuts/search.h"

#include "optimizer/shortcuts/anneal.h"
#include "optimizer/shortcuts/fill.h"
#include "optimizer/shortcuts/mend.h"
#include "optimizer/shortcuts/regions.h"
#include "optimizer/shortcuts/starts.h"
#include "optimizer/shortcuts/symmetric.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double STEPS_FOR_100_RACKS = 5e8;
static const double POLISHING_HEAT = 0.15;
/* The demand by racks, and in the lists that starts and regions make of it. */
enum { BYTES_PER_PAIR = 112, BYTES_PER_PORT = 200 };

rt_status rt_hunt_begin(struct rt_hunt *hunt, const struct rt_demand *demand,
                        struct rt_brief *brief)
{
    *hunt = (struct rt_hunt){
        .demand = demand,
        .brief = brief,
        .random = {rt_mix(brief->build.seed)},
        .max_changes = brief->build.limit_changes ? brief->build.max_changes : UINT32_MAX,
    };
    rt_pace_init(&hunt->pace, &brief->build);
    rt_pace_check_memory(&hunt->pace,
                         rt_peers_of_demand(&hunt->peers, demand, brief->racks, INT32_MAX, NULL));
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
        loads ? rt_mesh_loads(mesh, hunt->demand, hunt->brief->build.threads, loads) : RT_NO_MEMORY;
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
    struct rt_pace *pace = &hunt->pace;
    rt_pace_report(pace, 0);
    double began = pace->elapsed;
    rt_status status = rt_panel_mesh(panel, &mesh);
    if (status == RT_OK)
        status = rt_mesh_bridges(&mesh, NULL, &bridges);
    if (status == RT_OK)
        status = rt_mesh_cost(&mesh, hunt->demand, hunt->brief->build.threads, NULL, &merit->cost);
    if (status == RT_OK && hunt->by_load)
        status = find_busiest(hunt, &mesh, &merit->busiest);
    merit->bridges = bridges > hunt->excused_bridges ? (uint32_t)bridges : 0;
    rt_mesh_release(&mesh);
    /* The last thing that a timed hunt does is to judge. */
    rt_pace_report(pace, 0);
    hunt->judging_seconds = fmax(hunt->judging_seconds, pace->elapsed - began);
    pace->seconds = fmax(0, 0.98 * pace->options->time_limit - 2 * hunt->judging_seconds);
    pace->job_spent += hunt->judging_steps;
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
    if (rt_merit_is_better(&hunt->merit, &merit, hunt->least_busiest))
        return false;
    hunt->merit = merit;
    rt_panel_copy(&hunt->best, trial);
    return true;
}

/* Without its bridges if `max_changes` allows, and else as it is. */
static void offer_current(struct rt_hunt *hunt)
{
    if (!rt_hunt_check(hunt, rt_brief_fit_current(&hunt->blank, &hunt->trial)) ||
        rt_hunt_offer(hunt) ||
        !rt_hunt_check(hunt, rt_brief_fit_current(&hunt->blank, &hunt->trial)))
        return;
    hunt->excused_bridges = hunt->brief->racks;
    if (!rt_hunt_offer(hunt)) {
        uint32_t *needed = &hunt->brief->report.changes_needed;
        if (*needed == 0 || hunt->trial.changes < *needed)
            *needed = hunt->trial.changes;
        rt_hunt_check(hunt, RT_TOO_FEW_CHANGES);
    }
}

bool rt_hunt_goes_on(struct rt_hunt *hunt)
{
    bool unbeatable = !hunt->by_load && !hunt->best.current && hunt->merit.bridges == 0 &&
                      hunt->merit.cost == rt_demand_total(hunt->demand);
    /* Making a phase brings the job's progress up to date. */
    return rt_pace_phase(&hunt->pace, 1, 1).job_from < 0.995 && hunt->pace.status == RT_OK &&
           hunt->peers.total > 0 && !unbeatable;
}

/* The steps grow with the ways to link the ports, and from 100 racks on with √racks, up to a point.
 * Even with all the time in the world, a small case is done after many times that. */
static void begin_job(struct rt_hunt *hunt, double until, double effort)
{
    double size = hunt->blank.racks / 100.0;
    double steps =
        STEPS_FOR_100_RACKS * (size < 1 ? size * size * sqrt(size) : fmin(6, sqrt(size)));
    if (rt_pace_is_timed(&hunt->pace))
        steps *= size < 0.5 ? 20 : 1e6;
    else if (hunt->brief->options.effort > 0)
        steps *= hunt->brief->options.effort;
    rt_pace_begin_job(&hunt->pace, until, fmin(1e18, effort * steps));
    double sources = fmin(hunt->blank.racks, (double)rt_peers_pairs(&hunt->peers));
    hunt->judging_steps = sources * hunt->blank.ports * (hunt->by_load ? 1 : 0.02);
}

static void anneal_trial(struct rt_hunt *hunt, double share, double heat)
{
    if (!rt_hunt_goes_on(hunt))
        return;
    struct rt_annealing annealing = {&hunt->peers, share, heat, 0, hunt->max_changes};
    rt_anneal_panel(hunt, &annealing, &hunt->trial);
    rt_hunt_offer(hunt);
}

static bool needs_regions(const struct rt_hunt *hunt)
{
    return hunt->blank.racks > rt_region_racks(hunt) * 3 / 2;
}

static void improve(struct rt_hunt *hunt)
{
    rt_panel_copy(&hunt->trial, &hunt->best);
    if (needs_regions(hunt))
        rt_anneal_regions(hunt);
    else
        anneal_trial(hunt, 1, 1);
}

/* Plain annealing cannot find a symmetric wiring, and would melt one. So each gets its turn. */
static void try_symmetry(struct rt_hunt *hunt)
{
    rt_panel_copy(&hunt->trial, &hunt->best);
    if (!needs_regions(hunt))
        anneal_trial(hunt, 0.2, 1);
    rt_link_symmetrically(hunt, 0.65);
    rt_hunt_offer(hunt);
    if (needs_regions(hunt))
        improve(hunt);
    else
        anneal_trial(hunt, 1, POLISHING_HEAT);
}

/* On thousands of racks, a short walk ends before it has made the changes that are allowed. */
static void spend_changes_left(struct rt_hunt *hunt)
{
    if (hunt->best.changes >= hunt->max_changes)
        return;
    rt_panel_copy(&hunt->trial, &hunt->best);
    if (rt_pace_check_memory(
            &hunt->pace, rt_link_heavy_pairs(&hunt->trial, &hunt->peers, 0, hunt->max_changes)) &&
        hunt->trial.changes != hunt->best.changes)
        rt_hunt_offer(hunt);
}

static void hunt_by_hops(struct rt_hunt *hunt)
{
    if (hunt->blank.current)
        offer_current(hunt);
    /* A start changes nearly every link. */
    bool may_start_over = hunt->max_changes >= hunt->blank.racks / 2;
    if (hunt->pace.status == RT_OK && (may_start_over || !hunt->blank.current))
        rt_offer_starts(hunt);
    if (hunt->max_changes == UINT32_MAX && rt_hunt_goes_on(hunt) && rt_suits_symmetry(hunt))
        try_symmetry(hunt);
    else if (hunt->pace.status == RT_OK)
        improve(hunt);
    if (hunt->max_changes != UINT32_MAX && hunt->pace.status == RT_OK && needs_regions(hunt))
        spend_changes_left(hunt);
}

static void hunt_by_load(struct rt_hunt *hunt)
{
    hunt->merit = (struct rt_merit){.bridges = UINT32_MAX};
    rt_panel_copy(&hunt->trial, &hunt->best);
    rt_hunt_offer(hunt);
    if (hunt->blank.current &&
        rt_hunt_check(hunt, rt_brief_fit_current(&hunt->blank, &hunt->trial)))
        rt_hunt_offer(hunt);
    if (hunt->pace.status == RT_OK)
        improve(hunt);
}

/* Links that no traffic needs today are still spare paths, unless they count as changes. */
static void use_free_ports(struct rt_hunt *hunt)
{
    rt_panel_copy(&hunt->trial, &hunt->best);
    if (!rt_pace_check_memory(&hunt->pace, rt_link_at_random(&hunt->trial, NULL, 0, &hunt->random)))
        return;
    if (memcmp(hunt->trial.mate, hunt->best.mate, hunt->best.ports * sizeof *hunt->best.mate) != 0)
        rt_hunt_offer(hunt);
}

static bool fits_in_memory(struct rt_hunt *hunt)
{
    const struct rt_panel *blank = &hunt->blank;
    uint32_t racks = needs_regions(hunt) ? rt_region_racks(hunt) : blank->racks;
    uint64_t bytes = rt_anneal_panel_bytes(hunt, racks, blank->ports) +
                     BYTES_PER_PAIR * rt_peers_pairs(&hunt->peers) +
                     BYTES_PER_PORT * ((uint64_t)blank->ports + blank->racks);
    uint64_t *needed = &hunt->brief->report.memory_needed, limit = hunt->brief->build.memory_limit;
    *needed = bytes > *needed ? bytes : *needed;
    return rt_hunt_check(hunt, limit && bytes > limit ? RT_TOO_LARGE : RT_OK);
}

rt_status rt_hunt_around(struct rt_hunt *hunt, const struct rt_tree *tree, double until)
{
    release_panels(hunt);
    hunt->merit = (struct rt_merit){.bridges = UINT32_MAX};
    hunt->excused_bridges = 0;
    hunt->by_load = false;
    if (!rt_hunt_check(hunt, rt_brief_lay_out(hunt->brief, tree, &hunt->blank)) ||
        !fits_in_memory(hunt) ||
        !rt_pace_check_memory(&hunt->pace, rt_panel_clone(&hunt->best, &hunt->blank) &&
                                               rt_panel_clone(&hunt->trial, &hunt->blank)))
        return hunt->pace.status;
    bool for_load = hunt->brief->options.objective == RT_LOAD;
    double from = hunt->pace.reported;
    begin_job(hunt, for_load ? from + 0.2 * (until - from) : until, for_load ? 0.4 : 1);
    hunt_by_hops(hunt);
    if (for_load && hunt->pace.status == RT_OK) {
        hunt->by_load = true;
        begin_job(hunt, until, 3);
        hunt_by_load(hunt);
    }
    if (!hunt->blank.current && hunt->pace.status == RT_OK)
        use_free_ports(hunt);
    rt_pace_report(&hunt->pace, until);
    return hunt->pace.status;
}
