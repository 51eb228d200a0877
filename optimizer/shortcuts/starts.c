// SPDX-License-Identifier: MIT
/* Annealing forgets where it began on a few hundred racks, but on thousands the start decides. */
#include "optimizer/shortcuts/starts.h"

#include "optimizer/shortcuts/fill.h"

#include <math.h>
#include <stdlib.h>

/* The share of a rack's heat that passes over a fixed link. */
static const double SPILL = 0.2;
static const double MOST_OF_JOB = 0.25;

/* A rack's traffic, and some of that of the racks that must reach others through it. */
static void measure_heat(const struct rt_hunt *hunt, double *heat, double *before)
{
    const struct rt_panel *blank = &hunt->blank;
    for (int round = 0; round < 4; round++) {
        for (uint32_t rack = 0; rack < blank->racks; rack++) {
            before[rack] = heat[rack];
            heat[rack] = (double)hunt->peers.traffic[rack];
        }
        for (uint32_t port = 0; port < blank->ports; port++)
            if (blank->fixed[port])
                heat[blank->owner[port]] += SPILL * before[blank->far[port]];
    }
}

static void fill_and_offer(struct rt_hunt *hunt, bool allocated, const double *heat)
{
    if (rt_pace_check_memory(&hunt->pace,
                             allocated && rt_link_at_random(&hunt->trial, heat, 3, &hunt->random) &&
                                 rt_link_at_random(&hunt->trial, NULL, 0, &hunt->random)))
        rt_hunt_offer(hunt);
    rt_panel_copy(&hunt->trial, &hunt->blank);
}

static bool has_time(struct rt_hunt *hunt)
{
    return rt_hunt_goes_on(hunt) && hunt->pace.job_done < MOST_OF_JOB;
}

/* How many of the busiest racks have that share of the traffic. */
static uint32_t count_core(const struct rt_peers *peers, const struct rt_ranked *busiest,
                           double share)
{
    uint32_t count = 0;
    for (double left = 2 * share * (double)peers->total; left > 0 && count < peers->racks;)
        left -= busiest[count++].key;
    return count;
}

static void offer_cores(struct rt_hunt *hunt, const double *heat, struct rt_ranked *busiest)
{
    static const struct {
        double traffic, gates;
    } cores[] = {{0.93, 0.25}, {0.93, 0.5}, {0.85, 0.5}, {0.97, 0.5}, {0.5, 1}};
    for (uint32_t rack = 0; rack < hunt->blank.racks; rack++)
        busiest[rack] = (struct rt_ranked){(double)hunt->peers.traffic[rack], rack};
    rt_rank(busiest, hunt->blank.racks);
    for (size_t i = 0; i < sizeof cores / sizeof *cores && has_time(hunt); i++) {
        uint32_t core = count_core(&hunt->peers, busiest, cores[i].traffic);
        uint32_t gates = 2 + (uint32_t)(cores[i].gates * core);
        if (core < hunt->blank.racks / 2)
            fill_and_offer(
                hunt, rt_link_around_core(&hunt->trial, heat, core, gates, &hunt->random), NULL);
    }
}

void rt_offer_starts(struct rt_hunt *hunt)
{
    struct rt_panel *trial = &hunt->trial;
    double *heat = calloc(2 * (size_t)trial->racks, sizeof *heat);
    struct rt_ranked *busiest = calloc(trial->racks, sizeof *busiest);
    if (rt_pace_check_memory(&hunt->pace, heat && busiest)) {
        measure_heat(hunt, heat, heat + trial->racks);
        rt_panel_copy(trial, &hunt->blank);
        fill_and_offer(hunt, rt_link_heavy_pairs(trial, &hunt->peers, 0, UINT32_MAX), heat);
        if (rt_algorithm_can(hunt->brief->build.algorithm, RT_CHOOSE_IDENTIFIERS))
            offer_cores(hunt, heat, busiest);
        if (has_time(hunt))
            fill_and_offer(hunt, true, heat);
        if (has_time(hunt))
            fill_and_offer(hunt, rt_link_heavy_pairs(trial, &hunt->peers, 1, UINT32_MAX), NULL);
    }
    free(heat);
    free(busiest);
}
