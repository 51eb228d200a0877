// SPDX-License-Identifier: MIT
/* rt_build: checks the call, runs the algorithm's builder, and says what is proved of the tree. */
#include "optimizer/bound/lower_bound.h"
#include "optimizer/builders.h"
#include "optimizer/sized.h"

static const struct algorithm {
    const char *name;
    rt_builder *build;
    unsigned abilities;
} algorithms[] = {
    [RT_DP] = {"dp", rt_build_dp, RT_FOLLOW_DEMAND | RT_BE_ROUTING_BASED | RT_LIMIT_CHANGES},
    [RT_UNIFORM] = {"uniform", rt_build_uniform, 0},
    [RT_CENTROID] = {"centroid", rt_build_centroid, 0},
    [RT_FULL] = {"full", rt_build_full, 0},
    [RT_RENUMBER] = {"renumber", rt_build_renumber,
                     RT_FOLLOW_DEMAND | RT_LIMIT_CHANGES | RT_CHOOSE_IDENTIFIERS},
};

#define END_OF(type, member) (offsetof(type, member) + sizeof(((type *)0)->member))

const char *rt_algorithm_name(enum rt_algorithm algorithm)
{
    bool known = (size_t)algorithm < sizeof algorithms / sizeof *algorithms;
    return known ? algorithms[algorithm].name : NULL;
}

bool rt_algorithm_can(enum rt_algorithm algorithm, enum rt_ability ability)
{
    return rt_algorithm_name(algorithm) && algorithms[algorithm].abilities & ability;
}

static bool has_natural_identifiers(const struct rt_tree *tree)
{
    for (uint32_t rack = 0; rack < rt_tree_racks(tree); rack++)
        if (rt_tree_identifier(tree, rack) != rack + 1)
            return false;
    return true;
}

static bool are_valid(const struct rt_build_options *options, uint32_t racks)
{
    if (!rt_algorithm_name(options->algorithm) || options->k < RT_MIN_K || options->k > RT_MAX_K)
        return false;
    enum rt_algorithm algorithm = options->algorithm;
    if (options->routing_based && !rt_algorithm_can(algorithm, RT_BE_ROUTING_BASED))
        return false;
    if (options->limit_changes &&
        !(rt_algorithm_can(algorithm, RT_LIMIT_CHANGES) && options->current))
        return false;
    if (!(options->time_limit >= 0) || (options->time_limit > 0 && !options->clock))
        return false;
    return !options->current || (rt_tree_racks(options->current) <= racks &&
                                 (rt_algorithm_can(algorithm, RT_CHOOSE_IDENTIFIERS) ||
                                  has_natural_identifiers(options->current)));
}

static rt_status run_builder(const struct rt_demand *demand, const struct rt_build_options *options,
                             struct rt_tree **tree, struct rt_build_report *report)
{
    if (rt_demand_racks(demand) == 0)
        return rt_tree_new(0, options->k, &(uint32_t){RT_NONE}, NULL, tree);
    rt_builder *build =
        options->limit_changes ? rt_build_few_changes : algorithms[options->algorithm].build;
    return build(demand, options, tree, report);
}

rt_status rt_build(const struct rt_demand *demand, const struct rt_build_options *options,
                   struct rt_tree **tree, struct rt_build_report *report)
{
    struct rt_build_options known;
    if (!demand || !options || !tree || !rt_sized_read(&known, sizeof known, options) ||
        !are_valid(&known, rt_demand_racks(demand)) ||
        (report && report->size < END_OF(struct rt_build_report, optimality)))
        return RT_INVALID;

    struct rt_build_report found = {.size = sizeof found};
    rt_status status = run_builder(demand, &known, tree, &found);
    if (!report)
        return status;
    if (status == RT_OK && rt_meets_lower_bound(*tree, demand))
        found.optimality = RT_BEST_OF_ALL;
    if (status == RT_OK || status == RT_TOO_LARGE)
        rt_sized_write(report, &found, sizeof found);
    return status;
}
