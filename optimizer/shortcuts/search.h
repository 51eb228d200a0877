// SPDX-License-Identifier: MIT
/* The search for the links that are not fixed. README.md tells how it works. */
#pragma once

#include "optimizer/peers.h"
#include "optimizer/renumber/pace.h"
#include "optimizer/shortcuts/brief.h"

/* Busiest links this close count as equal, so that hops decide. */
#define RT_NEARLY_AS_BUSY 1.01

/* The exact figures of a wiring. `busiest` is 0 while the hunt is by hops. */
struct rt_merit {
    uint32_t bridges, changes;
    double busiest;
    rt_weight cost;
};

/* Errors collect in pace.status; every step does nothing once there is one. */
struct rt_hunt {
    const struct rt_demand *demand;
    struct rt_brief *brief;
    struct rt_peers peers;
    struct rt_pace pace;
    struct rt_random random;
    uint32_t max_changes;
    /* Even for RT_LOAD, the hunt begins by hops. */
    bool by_load;
    /* What pricing a wiring exactly takes, and the most that it has taken by the clock. */
    double judging_steps, judging_seconds;

    /* The panel with only its fixed links, the best so far, and one to work on. */
    struct rt_panel blank, best, trial;
    struct rt_merit merit;
    /* As many bridges as this count as none, where `max_changes` does not let them all go. */
    uint32_t excused_bridges;
    double least_busiest;
};

/* Starts the clock and loads the demand. A hunt must be ended even on failure. */
rt_status rt_hunt_begin(struct rt_hunt *hunt, const struct rt_demand *demand,
                        struct rt_brief *brief);
void rt_hunt_end(struct rt_hunt *hunt);

/* Sets `best` and `merit` to the best wiring found around `tree`, which may be NULL, by the share
 * `until` of the build. */
rt_status rt_hunt_around(struct rt_hunt *hunt, const struct rt_tree *tree, double until);

/* Whether `a` is better, when the lightest busiest link seen so far carries `least_busiest`. */
bool rt_merit_is_better(const struct rt_merit *a, const struct rt_merit *b, double least_busiest);

/* Mends `trial`, prices it exactly, and keeps it if it is the best so far. */
bool rt_hunt_offer(struct rt_hunt *hunt);

/* Whether the job has steps and time left, and a better wiring may exist. */
bool rt_hunt_goes_on(struct rt_hunt *hunt);

/* How many walks to run side by side. Only a timed result may depend on the number of threads. */
static inline int rt_hunt_walks(const struct rt_hunt *hunt)
{
    return !rt_pace_is_timed(&hunt->pace) ? 2 : hunt->pace.threads < 64 ? hunt->pace.threads : 64;
}

/* Records a failure, and says whether all is still well. */
static inline bool rt_hunt_check(struct rt_hunt *hunt, rt_status status)
{
    if (hunt->pace.status == RT_OK)
        hunt->pace.status = status;
    return hunt->pace.status == RT_OK;
}
