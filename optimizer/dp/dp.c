// SPDX-License-Identifier: MIT
/* The cheapest search tree for the racks' own identifiers: picks the integers, lanes and kernel,
 * fills the table and recovers the tree. */
#include "optimizer/dp/dp.h"

#include <stdlib.h>

#include "optimizer/builders.h"
#include "optimizer/dp/recover.h"
#include "optimizer/dp/schedule.h"
#include "optimizer/quantize.h"

/* Ties go to the current tree by making its links a faint demand, in bits below the real one. A new
 * link pays 1 for each current link whose path uses it, so the fewer are stretched, the better. It
 * pays at most TIE_CAP, so that all of them together stay below one real unit. */
enum { TIE_CAP = 8 };

struct problem {
    const struct rt_demand *demand;
    const struct rt_build_options *options;
    uint32_t racks;
    struct rt_quantized weights;
    unsigned tie_bits;
};

/* Twice the height of the complete k-ary tree, and at least 2. */
static uint64_t most_hops(uint32_t racks, unsigned k)
{
    uint64_t hops = 2;
    for (uint64_t held = 1 + k; held < racks; held = held * k + 1)
        hops += 2;
    return hops;
}

/* The largest total weight with which the optimum, ties included, stays below `infinity`. table.h
 * proves that enough. */
static uint64_t max_total(const struct problem *problem, uint64_t infinity, unsigned tie_bits)
{
    uint64_t units = infinity >> tie_bits;
    return units ? (units - 1) / most_hops(problem->racks, problem->options->k) : 0;
}

static size_t lane_bytes_for(const struct problem *problem)
{
    bool narrow = problem->weights.total < max_total(problem, RT_DP_INFINITY_32, problem->tie_bits);
    return narrow ? sizeof(int32_t) : sizeof(int64_t);
}

/* Exact weights come before ties. Weights that are rounded anyway give up a few more bits. */
static rt_status weigh(struct problem *problem)
{
    rt_status status =
        rt_quantize(problem->demand, max_total(problem, RT_DP_INFINITY_64, 0), &problem->weights);
    if (status != RT_OK || !problem->options->current)
        return status;
    unsigned bits = 64 - (unsigned)__builtin_clzll((uint64_t)problem->racks * TIE_CAP);
    uint64_t room = max_total(problem, RT_DP_INFINITY_64, bits);
    if (problem->weights.rounded) {
        rt_quantized_free(&problem->weights);
        status = rt_quantize(problem->demand, room, &problem->weights);
    }
    if (problem->weights.total <= room)
        problem->tie_bits = bits;
    return status;
}

static bool lay_out(const struct problem *problem, struct rt_dp_method method,
                    struct rt_dp_table *table, struct rt_build_report *report)
{
    const struct rt_build_options *options = problem->options;
    rt_dp_table_lay_out(table, problem->racks, options->k, options->routing_based,
                        method.kernel ? method.kernel->lane_bytes : lane_bytes_for(problem),
                        !method.try_every_split);
    table->tie_mask = (INT64_C(1) << problem->tie_bits) - 1;
    table->tie_cap = TIE_CAP;
    uint64_t bytes = rt_dp_table_bytes(table, problem->weights.count + problem->racks);
    uint64_t beside = problem->weights.count * sizeof *problem->weights.weights +
                      (uint64_t)problem->racks * RT_DP_RECOVERY_BYTES_PER_RACK;
    return rt_build_fits(options, bytes > UINT64_MAX - beside ? UINT64_MAX : bytes + beside,
                         report);
}

static rt_status find_tree(struct problem *problem, struct rt_dp_method method,
                           struct rt_tree **tree, struct rt_build_report *report)
{
    if (method.kernel && method.kernel->lane_bytes < lane_bytes_for(problem))
        return RT_INVALID;
    struct rt_dp_table table;
    if (!lay_out(problem, method, &table, report)) {
        /* The bits for ties may be all that calls for wide lanes. */
        problem->tie_bits = 0;
        if (!lay_out(problem, method, &table, report))
            return RT_TOO_LARGE;
    }
    if (!method.kernel)
        method.kernel = rt_dp_best_kernel(table.lane_bytes);
    const struct rt_tree *preferred = problem->tie_bits ? problem->options->current : NULL;
    rt_status status = rt_dp_table_load(&table, problem->demand, problem->weights.weights,
                                        preferred, problem->tie_bits);
    if (status == RT_OK)
        status = rt_dp_fill(&table, method.kernel, problem->options);
    if (status == RT_OK)
        status = rt_dp_recover(&table, problem->options->k, tree);
    rt_dp_table_free(&table);
    return status;
}

/* Whether the current tree is among those that dp chooses from. */
static bool current_competes(const struct problem *problem)
{
    const struct rt_build_options *options = problem->options;
    if (!options->current || rt_tree_racks(options->current) != problem->racks)
        return false;
    for (uint32_t rack = 0; rack < problem->racks; rack++) {
        unsigned count;
        const uint32_t *children = rt_tree_children(options->current, rack, &count);
        if (count > options->k)
            return false;
        if (options->routing_based && count == options->k &&
            (children[0] > rack || children[count - 1] < rack))
            return false;
    }
    return true;
}

static bool current_is_no_worse(const struct problem *problem, const struct rt_tree *found)
{
    const struct rt_tree *current = problem->options->current;
    if (problem->weights.rounded)
        return rt_tree_cost(current, problem->demand) <= rt_tree_cost(found, problem->demand);
    /* In integers, since equal sums of decimal fractions can differ in their last bit. */
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(problem->demand, &count);
    __int128 excess = 0;
    for (size_t i = 0; i < count; i++)
        excess += (__int128)problem->weights.weights[i] *
                  ((int64_t)rt_tree_hops(current, pairs[i].a, pairs[i].b) -
                   rt_tree_hops(found, pairs[i].a, pairs[i].b));
    return excess <= 0;
}

/* The current tree with the k asked for. */
static rt_status adopt_current(const struct problem *problem, struct rt_tree **tree)
{
    uint32_t *parents = calloc(problem->racks, sizeof *parents);
    if (!parents)
        return RT_NO_MEMORY;
    for (uint32_t rack = 0; rack < problem->racks; rack++)
        parents[rack] = rt_tree_parent(problem->options->current, rack);
    rt_status status = rt_tree_new(problem->racks, problem->options->k, parents, NULL, tree);
    free(parents);
    return status;
}

/* The tree is the best for the rounded weights. What rounding left out travels at most twice its
 * height in it, and at least one hop in the true optimum. */
static rt_weight rounding_slack(const struct problem *problem, const struct rt_tree *tree)
{
    uint32_t height = 0;
    for (uint32_t rack = 0; rack < problem->racks; rack++)
        if (rt_tree_depth(tree, rack) > height)
            height = rt_tree_depth(tree, rack);
    const struct rt_quantized *weights = &problem->weights;
    return (weights->remainder + weights->unit * weights->count * 0x1p-64) * (2.0 * height - 1);
}

rt_status rt_dp_solve(const struct rt_demand *demand, const struct rt_build_options *options,
                      struct rt_dp_method method, struct rt_tree **tree,
                      struct rt_build_report *report)
{
    struct problem problem = {demand, options, .racks = rt_demand_racks(demand)};
    struct rt_tree *found = NULL;
    rt_status status = weigh(&problem);
    if (status == RT_OK)
        status = find_tree(&problem, method, &found, report);
    if (status == RT_OK) {
        report->weights_rounded = problem.weights.rounded;
        report->optimality = problem.weights.rounded ? RT_UNPROVEN : RT_BEST_FOR_IDENTIFIERS;
        report->rounding_slack = problem.weights.rounded ? rounding_slack(&problem, found) : 0;
        if (current_competes(&problem) && current_is_no_worse(&problem, found)) {
            rt_tree_free(found);
            status = adopt_current(&problem, tree);
        } else {
            *tree = found;
        }
    }
    rt_quantized_free(&problem.weights);
    return status;
}

rt_status rt_build_dp(const struct rt_demand *demand, const struct rt_build_options *options,
                      struct rt_tree **tree, struct rt_build_report *report)
{
    return rt_dp_solve(demand, options, (struct rt_dp_method){0}, tree, report);
}
