// SPDX-License-Identifier: MIT
/* From a history to a tree. Builders get whole weights with a fixed total, so flows and bytes
 * behave alike and dp stays in its 32-bit lanes. They see racks in the order of the current tree's
 * identifiers, which is the numbering that all but renumber keep. */
#include "optimizer/controller/history.h"

#include <stdlib.h>

static const double BUILD_TOTAL = 0x1p24;

/* A trace of all-to-all demand keeps idle racks shallow. Each rack gets it with a few evenly spread
 * partners, which cuts a run of identifiers nearly as all n² pairs would. */
static const double UNIFORM_SHARE = 0.02;
enum { UNIFORM_PARTNERS = 8 };

static uint32_t position_of(const struct rt_tree *tree, uint32_t rack)
{
    return rt_tree_identifier(tree, rack) - 1;
}

static rt_status add_history(struct rt_demand *demand, const struct rt_history *history,
                             const struct rt_tree *current)
{
    rt_status status = RT_OK;
    /* What one pair loses to rounding goes to the next, so many light pairs still add up. */
    double carried = 0.5;
    for (size_t i = 0; i < history->count && !status; i++) {
        const struct rt_history_pair *pair = &history->pairs[i];
        carried += pair->weight / history->total * BUILD_TOTAL;
        uint32_t weight = (uint32_t)carried;
        carried -= weight;
        status = rt_demand_add(demand, position_of(current, pair->a), position_of(current, pair->b),
                               weight);
    }
    return status;
}

static rt_status add_uniform_trace(struct rt_demand *demand)
{
    uint32_t racks = rt_demand_racks(demand);
    uint32_t partners = racks / 2 < UNIFORM_PARTNERS ? racks / 2 : UNIFORM_PARTNERS;
    rt_status status = RT_OK;
    for (uint32_t partner = 1; partner <= partners; partner++) {
        uint32_t offset = (uint32_t)((double)partner * racks / (2 * partners + 1) + 0.5);
        uint32_t weight = 1 + (uint32_t)(UNIFORM_SHARE * BUILD_TOTAL / racks / partners);
        for (uint32_t rack = 0; rack < racks && !status; rack++)
            status = rt_demand_add(demand, rack, (rack + offset) % racks, weight);
    }
    return status;
}

/* `tree` with its rack r renamed: to r's position in `order`, or with `back` the other way. */
static rt_status relabel(const struct rt_tree *tree, const struct rt_tree *order, bool back,
                         struct rt_tree **relabelled)
{
    uint32_t racks = rt_tree_racks(tree);
    uint32_t *labels = calloc(3 * (size_t)racks + 1, sizeof *labels);
    if (!labels)
        return RT_NO_MEMORY;
    uint32_t *parents = labels + racks, *identifiers = parents + racks;
    for (uint32_t rack = 0; rack < racks; rack++)
        labels[rack] = back ? rt_tree_rack(order, rack + 1) : position_of(order, rack);
    for (uint32_t rack = 0; rack < racks; rack++) {
        uint32_t parent = rt_tree_parent(tree, rack);
        parents[labels[rack]] = parent == RT_NONE ? RT_NONE : labels[parent];
        identifiers[labels[rack]] = rt_tree_identifier(tree, rack);
    }
    rt_status status = rt_tree_new(racks, rt_tree_k(tree), parents, identifiers, relabelled);
    free(labels);
    return status;
}

rt_status rt_history_build(const struct rt_history *history, const struct rt_tree *current,
                           const struct rt_build_options *options, struct rt_tree **tree,
                           uint64_t *memory_needed)
{
    struct rt_demand *demand = NULL;
    struct rt_tree *in_order = NULL, *built = NULL;
    rt_status status = rt_demand_new(rt_tree_racks(current), &demand);
    if (!status)
        status = add_history(demand, history, current);
    if (!status)
        status = add_uniform_trace(demand);
    if (!status)
        status = relabel(current, current, false, &in_order);
    if (!status) {
        struct rt_build_options build = *options;
        struct rt_build_report report = {.size = sizeof report};
        build.current = in_order;
        status = rt_build(demand, &build, &built, &report);
        *memory_needed = report.memory_needed;
    }
    /* No tree of the kind asked for is within reach, so this one has to stay. */
    if (status == RT_TOO_FEW_CHANGES)
        status = rt_tree_copy(current, tree);
    else if (!status)
        status = relabel(built, current, true, tree);
    rt_tree_free(built);
    rt_tree_free(in_order);
    rt_demand_free(demand);
    return status;
}
