// SPDX-License-Identifier: MIT
#include "userspace/apps/build/renumber_hint.h"

static const double CLEAR_SAVING = 0.1;
/* Of a clock that stands still. dp's time grows at least as the square of the racks. */
static const double LEAST_SECONDS = 1e-3, SECONDS_PER_SQUARED_RACK = 1e-9;

/* With this, a time limit is a budget of steps. */
static double stopped_clock(void *context)
{
    (void)context;
    return 0;
}

double renumber_would_save(const struct rt_demand *demand, const struct rt_build_options *build,
                           rt_weight cost)
{
    if (!rt_algorithm_can(build->algorithm, RT_FOLLOW_DEMAND) ||
        rt_algorithm_can(build->algorithm, RT_CHOOSE_IDENTIFIERS) || build->limit_changes ||
        (1 - CLEAR_SAVING) * cost <= rt_demand_total(demand))
        return 0;
    double racks = rt_demand_racks(demand);
    struct rt_build_options quick = {
        .size = sizeof quick,
        .algorithm = RT_RENUMBER,
        .k = build->k,
        .threads = 1,
        .time_limit = LEAST_SECONDS + SECONDS_PER_SQUARED_RACK * racks * racks,
        .clock = stopped_clock,
        .memory_limit = build->memory_limit,
    };
    struct rt_tree *tree;
    if (rt_build(demand, &quick, &tree, NULL) != RT_OK)
        return 0;
    double saving = 1 - (double)(rt_tree_cost(tree, demand) / cost);
    rt_tree_free(tree);
    return saving >= CLEAR_SAVING ? saving : 0;
}
