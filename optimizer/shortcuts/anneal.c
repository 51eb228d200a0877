// SPDX-License-Identifier: MIT
#include "optimizer/shortcuts/anneal.h"

#include "optimizer/ranked.h"
#include "optimizer/shortcuts/cooling.h"
#include "optimizer/shortcuts/rover.h"
#include "optimizer/shortcuts/vector.h"

#include <math.h>

/* Temperatures, as shares of the traffic of a busy rack and of a middling one. */
static const double HOT = 0.04;
static const double COLD = 0.008;
/* With fewer steps than pricing every port this often would take, the walk starts cooler. */
static const double SWEEPS_TO_MELT = 3;
static const double REGROUPINGS = 8;
/* Under a limit: how many times over a walk the price of a change can rise or fall by e. */
static const double STEERING = 300;

/* By load, 1% of the norm of the loads counts as much as this many % of the hops. */
static const double NORM_WEIGHT = 100;
/* The temperature by load, as a share of that by hops. */
static const double HOT_BY_LOAD = 0.2;
/* Of the hot walks: where they start, by what they cool, the share spent melting, and how many. */
static const double HOT_IF_SKEWED = 0.4;
static const double HOT_WALK_COOLING = 8;
static const double MELTING = 0.1;
static const unsigned HOT_WALKS = 8;
/* The norm's p is 2 to these powers, at first and at last. */
static const unsigned FIRST_SQUARINGS = 3;
static const unsigned LAST_SQUARINGS = 6;

enum { SLICES = 48 };
/* Progress is reported, and a cancelled search stops, within about this many steps. */
static const double MOST_STEPS_IN_A_SLICE = 3e7;

struct crew {
    struct rt_hunt *hunt;
    struct rt_task task;
    struct rt_rover *rovers;
    int count;
    double end; /* the share of the job by which it is done */
};

uint64_t rt_anneal_panel_bytes(const struct rt_hunt *hunt, uint32_t racks, uint32_t ports)
{
    uint32_t words = (racks + 255) / 256 * 4;
    uint64_t rover = rt_reach_bytes(racks, words) + rt_flow_bytes(racks, ports) +
                     40 * ((uint64_t)racks + ports) + sizeof(struct rt_rover);
    return (uint64_t)rt_hunt_walks(hunt) * rover + (uint64_t)racks * words * (8 + 64 * 4);
}

static const struct rt_rover *leader(const struct crew *crew)
{
    const struct rt_rover *best = crew->rovers;
    for (int i = 1; i < crew->count; i++)
        if (rt_standing_is_better(&crew->rovers[i].standing, &best->standing))
            best = &crew->rovers[i];
    return best;
}

/* Rovers that have fallen behind go on from the leader's place. */
static void regroup(struct crew *crew)
{
    struct rt_rover *first = crew->rovers;
    for (int i = 1; i < crew->count; i++)
        if (rt_rover_energy(&crew->rovers[i]) < rt_rover_energy(first))
            first = &crew->rovers[i];
    for (int i = 0; i < crew->count; i++)
        if (&crew->rovers[i] != first)
            rt_rover_move_to(&crew->rovers[i], &first->panel);
}

/* Cools from the climate's temperature to `cold`, in `share` of what is left until the end. */
static void cool(struct crew *crew, struct rt_climate climate, double cold, double share,
                 struct rt_panel *panel)
{
    struct rt_pace *pace = &crew->hunt->pace;
    share *= fmax(0, crew->end - pace->job_done) / fmax(1e-9, 1 - pace->job_done);
    struct rt_phase phase = rt_pace_phase(pace, share, MOST_STEPS_IN_A_SLICE);
    double steps = fmax(1, (phase.job_until - phase.job_from) * rt_pace_expected_steps(pace));
    double hot = fmax(climate.temperature, cold), regrouped = 0;
    unsigned squarings = climate.squarings;
    phase.max_steps = fmin(phase.max_steps, steps / SLICES + 1000);
    climate.steering *= crew->count / steps;
    for (int i = 0; i < crew->count; i++) {
        crew->rovers[i].climate = climate;
        rt_rover_start(&crew->rovers[i], panel);
    }
    while (rt_phase_next(&phase)) {
        climate.temperature = rt_cooled(hot, cold, (phase.from + phase.to) / 2);
        /* A hot walk first forgets its start altogether, and then goes its own way. */
        if (climate.busy_racks && phase.from < MELTING)
            climate.temperature = 1e15;
        climate.squarings =
            squarings + (unsigned)(phase.from * (LAST_SQUARINGS - squarings + 0.99));
#pragma omp parallel for num_threads(crew->count < pace->threads ? crew->count : pace->threads)
        for (int i = 0; i < crew->count; i++)
            rt_rover_run(&crew->rovers[i], &climate, phase.steps / (unsigned)crew->count + 1);
        if (phase.to - regrouped >= 1 / REGROUPINGS && climate.steering == 0 &&
            !climate.busy_racks) {
            regroup(crew);
            regrouped = phase.to;
        }
    }
    rt_panel_copy(panel, &leader(crew)->best);
}

/* The traffic of the rack, among those with any, that has the share `below` of them under it. */
static double traffic_quantile(struct crew *crew, double below)
{
    const struct rt_peers *peers = crew->task.peers;
    struct rt_ranked *racks = calloc(peers->racks, sizeof *racks);
    if (!rt_pace_check_memory(&crew->hunt->pace, racks))
        return 1;
    uint32_t count = 0;
    for (uint32_t rack = 0; rack < peers->racks; rack++)
        if (peers->traffic[rack] > 0)
            racks[count++] = (struct rt_ranked){(double)peers->traffic[rack], rack};
    rt_rank(racks, count);
    double traffic = count > 0 ? racks[(uint32_t)((1 - below) * (count - 1))].key : 1;
    free(racks);
    return traffic;
}

/* A walk that cannot try each port often must not melt its start. */
static double affordable_heat(struct crew *crew, const struct rt_panel *panel)
{
    const struct rt_pace *pace = &crew->hunt->pace;
    rt_rover_start(crew->rovers, panel);
    double steps = fmax(1, (crew->end - pace->job_done) * rt_pace_expected_steps(pace));
    double sweep = (double)crew->rovers->reach.steps * crew->task.movable_count;
    return fmin(1, sqrt(steps / crew->count / sweep / SWEEPS_TO_MELT));
}

/* Lightens the busiest link, and returns the load that is nearly as light as it got. */
static double ease_loads(struct crew *crew, struct rt_climate climate, double heat, double cold,
                         struct rt_panel *panel)
{
    const struct rt_rover *scout = crew->rovers;
    double cost = (double)scout->reach.cost;
    climate.hop_price = 1 / NORM_WEIGHT;
    climate.norm_price = cost / fmax(1, scout->strain.norm);
    /* Where a few racks have most of the traffic, one move can do much to the norm, and there are
     * several very different ways to link them. Short hot walks find those. */
    const struct rt_peers *peers = crew->task.peers;
    double share = (float)rt_peers_typical_traffic(peers) / (2 * (double)peers->total);
    double usual = HOT_BY_LOAD * climate.temperature,
           hot = HOT_IF_SKEWED * heat * cost * share * share;
    for (unsigned walk = 0; hot > 3 * usual && walk < HOT_WALKS; walk++) {
        struct rt_climate rough = climate;
        rough.temperature = hot;
        rough.busy_racks = (uint32_t)(1.2 / share) + 1;
        cool(crew, rough, hot / HOT_WALK_COOLING, 0.5 / HOT_WALKS, panel);
    }
    climate.temperature = fmax(usual, hot / HOT_WALK_COOLING);
    cool(crew, climate, HOT_BY_LOAD * cold, 0.7, panel);
    return (RT_NEARLY_AS_BUSY - 1e-4) * leader(crew)->standing.busiest;
}

static void run_stages(struct crew *crew, const struct rt_annealing *annealing,
                       struct rt_panel *panel)
{
    const struct rt_pace *pace = &crew->hunt->pace;
    crew->end = pace->job_done + annealing->share * (1 - pace->job_done);
    struct rt_climate climate = crew->rovers->climate = (struct rt_climate){
        .hop_price = 1,
        .squarings = FIRST_SQUARINGS,
        .steering = crew->task.max_changes != UINT32_MAX ? STEERING : 0,
    };
    double heat = annealing->heat * affordable_heat(crew, panel);
    climate.temperature = heat * HOT * traffic_quantile(crew, 0.9);
    double cold = fmin(COLD * traffic_quantile(crew, 0.5), climate.temperature / 2);
    if (crew->task.by_load)
        climate.load_limit = ease_loads(crew, climate, heat, cold, panel);
    cool(crew, climate, cold, panel->current ? 0.85 : 0.97, panel);
    /* Frozen, the least price of a change is enough to put back the links that gain nothing. */
    climate.steering = 0;
    climate.temperature = cold / 4;
    cool(crew, climate, panel->current ? fmin(1e-5, cold / 16) : cold / 16, 1, panel);
}

void rt_anneal_panel(struct rt_hunt *hunt, const struct rt_annealing *annealing,
                     struct rt_panel *panel)
{
    struct crew crew = {
        .hunt = hunt,
        .task = {.peers = annealing->peers,
                 .by_load = hunt->by_load,
                 .max_changes = annealing->max_changes,
                 .excused_bridges = hunt->excused_bridges},
        .rovers = rt_allocate_lines((size_t)rt_hunt_walks(hunt) * sizeof *crew.rovers),
    };
    struct rt_task *task = &crew.task;
    bool allocated = crew.rovers && rt_task_prepare(task, panel, annealing->neglect);
    while (allocated && crew.count < rt_hunt_walks(hunt))
        allocated =
            rt_rover_init(&crew.rovers[crew.count++], task, panel, rt_random_bits(&hunt->random));
    if (rt_pace_check_memory(&hunt->pace, allocated) && task->movable_count > 1 &&
        task->columns.total > 0)
        run_stages(&crew, annealing, panel);
    for (int i = 0; i < crew.count; i++)
        rt_rover_release(&crew.rovers[i]);
    free(crew.rovers);
    rt_task_release(task);
}
