// SPDX-License-Identifier: MIT
/* rt_build_wiring with shortcuts for cmocka suites, and the rules that its result must obey. */
#pragma once

#include "tests/support/suite.h"
#include "tests/support/tree_check.h"

struct call {
    struct rt_build_options build;
    struct rt_wiring_options options;
    struct rt_wiring_report report;
};

static inline uint32_t ports_of(const struct call *call, uint32_t rack)
{
    return call->options.ports ? call->options.ports[rack] : call->build.k + 1;
}

static inline rt_status try_build(const struct rt_demand *demand, struct call *call,
                                  struct rt_wiring **wiring)
{
    call->build.size = sizeof call->build;
    call->options.size = sizeof call->options;
    call->options.build = &call->build;
    call->options.shortcuts = true;
    call->report.size = sizeof call->report;
    return rt_build_wiring(demand, &call->options, wiring, &call->report);
}

static inline void check_rules(const struct rt_wiring *wiring, const struct call *call,
                               uint32_t racks)
{
    const struct rt_tree *tree = rt_wiring_tree(wiring);
    assert_null(tree_fault(tree, racks, call->options.ports ? rt_tree_k(tree) : call->build.k,
                           call->build.routing_based));
    assert_true(call->build.algorithm == RT_RENUMBER || keeps_identifiers(tree));
    for (uint32_t rack = 0, degree; rack < racks; rack++) {
        rt_wiring_neighbours(wiring, rack, &degree);
        assert_true(degree <= ports_of(call, rack));
    }
    for (size_t i = 0; i < call->options.keep_count; i++)
        assert_true(
            rt_wiring_links_between(wiring, call->options.keep[i].a, call->options.keep[i].b));
    if (call->build.limit_changes)
        assert_true(rt_wiring_changes(call->options.current, wiring) <= call->build.max_changes);
}

static inline struct rt_wiring *build(const struct rt_demand *demand, struct call *call)
{
    struct rt_wiring *wiring;
    assert_int_equal(try_build(demand, call, &wiring), RT_OK);
    check_rules(wiring, call, rt_demand_racks(demand));
    return wiring;
}

static inline double cost_of(const struct rt_wiring *wiring, const struct rt_demand *demand)
{
    double cost;
    assert_int_equal(rt_wiring_cost_double(wiring, demand, 1, &cost), RT_OK);
    return cost;
}

static inline size_t bridges_of(const struct rt_wiring *wiring)
{
    size_t count;
    assert_int_equal(rt_wiring_bridges(wiring, NULL, &count), RT_OK);
    return count;
}
