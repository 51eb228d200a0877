// SPDX-License-Identifier: MIT
/* The first few links of a change often bring nearly all of its saving. */
#include "optimizer/controller/internal.h"

#include <math.h>

/* A smaller change may give up this share of the saving, and cost this much more, at most. */
static const double SAVING_GIVEN_UP = 0.1, MOST_EXTRA_COST = 0.03;

/* Tries half of the links, and then bisects the budget's logarithm, in links moved. */
static rt_status find_knee(struct rt_turn *turn, int horizon, const struct rt_demand *demand,
                           double allowed)
{
    struct rt_wiring **best = &turn->learned->candidates[horizon].wiring;
    uint32_t enough = rt_wiring_changes(turn->joined, *best) / 2, too_few = 0;
    for (uint32_t moves = enough / 2; moves > too_few;) {
        struct rt_wiring *smaller = NULL;
        double cost;
        rt_status status = rt_turn_build(turn, &turn->learned->horizons[horizon], turn->joined,
                                         NULL, 2 * moves, &smaller);
        if (status || (status = rt_turn_cost(turn, smaller, demand, &cost))) {
            rt_wiring_free(smaller);
            return status;
        }
        uint32_t changes = rt_wiring_changes(turn->joined, smaller);
        if (cost <= allowed && changes > 0) {
            rt_wiring_replace(best, smaller);
            enough = (changes + 1) / 2;
        } else {
            rt_wiring_free(smaller);
            too_few = moves;
        }
        /* Close enough. After a failure at half, that is at once, unless the change is tiny. */
        if (enough <= too_few + 1 || (enough > 8 && enough <= 2 * too_few + 1))
            break;
        moves = (uint32_t)sqrt((double)(too_few + 1) * (enough - 1));
    }
    return RT_OK;
}

rt_status rt_turn_trim(struct rt_turn *turn, int horizon, double share)
{
    struct rt_candidate *candidate = &turn->learned->candidates[horizon];
    if (candidate->trimmed || !rt_algorithm_can(turn->options->build->algorithm, RT_LIMIT_CHANGES))
        return RT_OK;
    candidate->trimmed = true;
    struct rt_demand *demand = NULL;
    double cost = 0, in_force = 0;
    rt_status status = rt_history_demand(&turn->learned->horizons[horizon], NULL,
                                         turn->learned->racks, 1, &demand);
    if (!status)
        status = rt_turn_cost(turn, candidate->wiring, demand, &cost);
    if (!status)
        status = rt_turn_cost(turn, turn->joined, demand, &in_force);
    /* A long horizon shows only a part of what a recent shift is worth. */
    double saving = fmax(in_force - cost, share * in_force);
    if (!status)
        status = find_knee(turn, horizon, demand,
                           fmin(cost + fmin(SAVING_GIVEN_UP * saving, MOST_EXTRA_COST * cost),
                                (cost + in_force) / 2));
    rt_demand_free(demand);
    return status;
}
