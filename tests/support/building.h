// SPDX-License-Identifier: MIT
/* rt_build for cmocka suites: the build must succeed and its tree pass tree_fault. */
#pragma once

#include "tests/support/demands.h"
#include "tests/support/suite.h"
#include "tests/support/tree_check.h"

/* Sets the `size` of the options and of the report, which may be NULL. */
static inline struct rt_tree *checked_build(const struct rt_demand *demand,
                                            struct rt_build_options options,
                                            struct rt_build_report *report)
{
    struct rt_tree *tree;
    options.size = sizeof options;
    if (report)
        report->size = sizeof *report;
    assert_int_equal(rt_build(demand, &options, &tree, report), RT_OK);
    const char *fault = tree_fault(tree, rt_demand_racks(demand), options.k, options.routing_based);
    if (fault)
        fail_msg("%s", fault);
    assert_true(options.algorithm == RT_RENUMBER || keeps_identifiers(tree));
    return tree;
}

static inline rt_weight built_cost(const struct rt_demand *demand, struct rt_build_options options,
                                   struct rt_build_report *report)
{
    struct rt_tree *tree = checked_build(demand, options, report);
    rt_weight cost = walked_tree_cost(tree, demand);
    rt_tree_free(tree);
    return cost;
}
