// SPDX-License-Identifier: MIT
#include "userspace/apps/build/renumber_hint.h"

static const double CLEAR_SAVING = 0.1;
/* Of the steps of a whole search. A large demand gets more, as dp's time grows faster than those.
 */
static const double LEAST_SHARE = 2e-4, SHARE_PER_RACK = 5e-7;

double renumber_would_save(const struct rt_demand *demand, const struct rt_build_options *build,
                           rt_weight cost)
{
    if (!rt_algorithm_can(build->algorithm, RT_FOLLOW_DEMAND) ||
        rt_algorithm_can(build->algorithm, RT_CHOOSE_IDENTIFIERS) || build->limit_changes ||
        (1 - CLEAR_SAVING) * cost <= rt_demand_total(demand))
        return 0;
    struct rt_build_options quick = {
        .size = sizeof quick,
        .algorithm = RT_RENUMBER,
        .k = build->k,
        .threads = 1,
        .quick_share = LEAST_SHARE + SHARE_PER_RACK * rt_demand_racks(demand),
        .memory_limit = build->memory_limit,
    };
    struct rt_tree *tree;
    if (rt_build(demand, &quick, &tree, NULL) != RT_OK)
        return 0;
    double saving = 1 - (double)(rt_tree_cost(tree, demand) / cost);
    rt_tree_free(tree);
    return saving >= CLEAR_SAVING ? saving : 0;
}
