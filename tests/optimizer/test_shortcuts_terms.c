// SPDX-License-Identifier: MIT
/* Shortcuts on an operator's terms: a current wiring, a limit on changes, ports and kept links. */
#include "tests/support/demands.h"
#include "tests/support/plain_graph.h"
#include "tests/support/shortcut_call.h"

#include <math.h>
#include <stdlib.h>

static struct rt_wiring *bare_tree(const struct rt_demand *demand, const struct call *call)
{
    struct rt_wiring *tree;
    struct rt_wiring_options bare = {.size = sizeof bare, .build = &call->build};
    assert_int_equal(rt_build_wiring(demand, &bare, &tree, NULL), RT_OK);
    return tree;
}

static void test_a_limit_holds_and_nothing_gets_worse(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 60; seed++) {
        struct rt_random random = {seed};
        uint32_t racks = seed == 0 ? 1600 : 4 + rt_random_below(&random, 30);
        struct call call = {.build = {.algorithm = seed % 2 ? RT_DP : RT_RENUMBER, .k = 3},
                            .options.effort = seed == 0 ? 0.005 : 0.02};
        struct rt_demand *before = empty_demand(racks);
        struct rt_demand *after = random_demand(&random, racks, racks, 1000);
        struct rt_wiring *current = build(before, &call);
        call.options.current = current;
        call.build.limit_changes = true;
        call.build.max_changes = seed == 0 ? 8 : rt_random_below(&random, 12);
        struct rt_wiring *wiring = build(after, &call);
        assert_int_equal(bridges_of(wiring), 0);
        assert_true(cost_of(wiring, after) < cost_of(current, after) ||
                    (seed > 0 && rt_wiring_changes(current, wiring) == 0));
        rt_wiring_free(wiring);
        rt_wiring_free(current);
        rt_demand_free(before);
        rt_demand_free(after);
    }
}

static void test_one_change_to_a_tree_is_the_best_link(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 20; seed++) {
        struct rt_random random = {seed};
        struct rt_demand *demand = varied_demand(&random, 20);
        struct call call = {.build = {sizeof call.build, RT_CENTROID, .k = 3},
                            .options.effort = 0.1};
        struct rt_wiring *tree = bare_tree(demand, &call);
        struct plain_graph *graph = plain_graph_of(tree);
        double best = cost_of(tree, demand);
        for (uint32_t a = 0; a < 20; a++)
            for (uint32_t b = 0; b < a; b++) {
                plain_link(graph, a, b, 1);
                if (plain_degree(graph, a) <= 4 && plain_degree(graph, b) <= 4 &&
                    plain_measure(graph))
                    best = fmin(best, (double)plain_cost(graph, demand));
                plain_link(graph, a, b, -1);
            }
        call.options.current = tree;
        call.build.limit_changes = true;
        call.build.max_changes = 1;
        struct rt_wiring *wiring = build(demand, &call);
        assert_true(cost_of(wiring, demand) == best);
        free(graph);
        rt_wiring_free(wiring);
        rt_wiring_free(tree);
        rt_demand_free(demand);
    }
}

static void test_a_short_search_on_many_racks_still_makes_the_changes_allowed(void **state)
{
    (void)state;
    struct rt_random random = {1};
    struct rt_demand *demand = random_demand(&random, 3000, 6000, 1000);
    struct call call = {.build = {sizeof call.build, RT_CENTROID, .k = 3}, .options.effort = 1e-6};
    struct rt_wiring *tree = bare_tree(demand, &call);
    call.options.current = tree;
    call.build.limit_changes = true;
    call.build.max_changes = 300;
    struct rt_wiring *wiring = build(demand, &call);
    assert_int_equal(rt_wiring_changes(tree, wiring), 300);
    assert_true(cost_of(wiring, demand) < cost_of(tree, demand));
    rt_wiring_free(wiring);
    rt_wiring_free(tree);
    rt_demand_free(demand);
}

static void test_only_the_links_that_gain_are_changed(void **state)
{
    (void)state;
    struct rt_wiring *current;
    assert_int_equal(rt_wiring_random(30, 3, NULL, 1, &current), RT_OK);
    uint32_t far = 1;
    while (rt_wiring_links_between(current, 0, far))
        far++;
    struct rt_demand *demand = empty_demand(30);
    assert_int_equal(rt_demand_add(demand, 0, far, 5), RT_OK);
    struct call call = {.build = {.algorithm = RT_RENUMBER, .k = 3},
                        .options = {.current = current, .effort = 0.1}};
    struct rt_wiring *wiring = build(demand, &call);
    assert_true(cost_of(wiring, demand) == 5);
    assert_in_range(rt_wiring_changes(current, wiring), 1, 4);
    call.options.current = wiring;
    struct rt_wiring *again = build(demand, &call);
    assert_int_equal(rt_wiring_changes(wiring, again), 0);
    for (uint32_t rack = 0; rack < 30; rack++)
        assert_int_equal(rt_tree_identifier(rt_wiring_tree(again), rack),
                         rt_tree_identifier(rt_wiring_tree(wiring), rack));
    rt_wiring_free(again);
    rt_wiring_free(wiring);
    rt_wiring_free(current);
    rt_demand_free(demand);
}

static void test_a_new_rack_is_spliced_in_when_every_port_is_taken(void **state)
{
    (void)state;
    struct rt_link complete[] = {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}};
    struct rt_wiring *current, *wiring;
    assert_int_equal(rt_wiring_from_links(4, 2, complete, 6, &current, NULL), RT_OK);
    struct rt_demand *demand = all_to_all_demand(5);
    struct call call = {.build = {.algorithm = RT_RENUMBER, .k = 2, .limit_changes = true},
                        .options.current = current};
    assert_int_equal(try_build(demand, &call, &wiring), RT_TOO_FEW_CHANGES);
    assert_int_equal(call.report.changes_needed, 2);
    call.build.max_changes = 3;
    assert_int_equal(rt_fit_wiring(demand, &call.options, &wiring, NULL), RT_OK);
    check_rules(wiring, &call, 5);
    assert_int_equal(bridges_of(wiring), 0);
    rt_wiring_free(wiring);
    rt_wiring_free(current);
    rt_demand_free(demand);
}

/* Each refusal names a cure. Taking them in turn must lead to a wiring that obeys every term. */
static void test_any_mix_of_terms_is_met_after_the_cures_named(void **state)
{
    (void)state;
    for (uint32_t seed = 0; seed < 300; seed++) {
        struct rt_random random = {seed};
        uint32_t racks = 2 + rt_random_below(&random, 24), ports[racks];
        for (uint32_t rack = 0; rack < racks; rack++)
            ports[rack] = rt_random_below(&random, 3 + seed % 7);
        struct rt_link keep[3];
        for (size_t i = 0; i < 3; i++) {
            keep[i].a = rt_random_below(&random, racks);
            keep[i].b = (keep[i].a + 1 + rt_random_below(&random, racks - 1)) % racks;
        }
        struct call call = {
            .build = {.algorithm = seed % 2 ? RT_RENUMBER : seed / 2 % 4, .k = 2 + seed % 3},
            .options = {.ports = ports, .keep = keep, .effort = 0.002}};
        call.options.keep_count = rt_random_below(&random, 4);
        call.options.objective = rt_random_below(&random, 2);
        call.build.limit_changes = rt_random_below(&random, 2);
        struct rt_wiring *current, *wiring;
        uint32_t known = rt_random_below(&random, racks + 1);
        assert_int_equal(rt_wiring_random(known, 2 + seed % 5, NULL, seed, &current), RT_OK);
        call.options.current = current;
        struct rt_demand *demand = varied_demand(&random, racks);
        rt_status status;
        for (int cures = 0; (status = try_build(demand, &call, &wiring)) != RT_OK; cures++) {
            assert_in_range(cures, 0, 100);
            if (status == RT_TOO_FEW_CHANGES) {
                assert_true(call.report.changes_needed > call.build.max_changes);
                call.build.max_changes = call.report.changes_needed;
                continue;
            }
            assert_true(status == RT_TOO_FEW_PORTS || status == RT_CANNOT_KEEP);
            assert_true(call.report.ports_needed > ports[call.report.rack]);
            ports[call.report.rack] = call.report.ports_needed;
        }
        check_rules(wiring, &call, racks);
        rt_wiring_free(wiring);
        rt_wiring_free(current);
        rt_demand_free(demand);
    }
}

static void assert_misfit(struct call *call, rt_status status, uint32_t rack, uint32_t ports_needed)
{
    struct rt_demand *demand = all_to_all_demand(5);
    struct rt_wiring *wiring = NULL;
    assert_int_equal(try_build(demand, call, &wiring), status);
    assert_null(wiring);
    assert_int_equal(call->report.rack, rack);
    assert_int_equal(call->report.ports_needed, ports_needed);
    rt_demand_free(demand);
}

static void test_a_refusal_names_the_rack_and_the_ports_that_it_needs(void **state)
{
    (void)state;
    struct call call = {.build = {.algorithm = RT_RENUMBER, .k = 2}};
    call.options.ports = (uint32_t[]){3, 3, 0, 3, 3};
    assert_misfit(&call, RT_TOO_FEW_PORTS, 2, 1);
    call.options.ports = (uint32_t[]){2, 1, 1, 1, 1};
    assert_misfit(&call, RT_TOO_FEW_PORTS, 1, 3);
    call.options.ports = (uint32_t[]){3, 3, 3, 1, 1};
    call.options.keep = (struct rt_link[]){{3, 4}, {4, 1}};
    call.options.keep_count = 1;
    assert_misfit(&call, RT_CANNOT_KEEP, 3, 2);
    assert_int_equal(call.report.link.a, RT_NONE);
    call.options.keep_count = 2;
    assert_misfit(&call, RT_CANNOT_KEEP, 4, 2);
    assert_int_equal(call.report.link.b, 4);
    /* Rack 3 is the root of the full tree. */
    call = (struct call){.build = {.algorithm = RT_FULL, .k = 2}};
    call.options.ports = (uint32_t[]){3, 3, 3, 1, 3};
    assert_misfit(&call, RT_TOO_FEW_PORTS, 3, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_limit_holds_and_nothing_gets_worse),
        cmocka_unit_test(test_one_change_to_a_tree_is_the_best_link),
        cmocka_unit_test(test_a_short_search_on_many_racks_still_makes_the_changes_allowed),
        cmocka_unit_test(test_only_the_links_that_gain_are_changed),
        cmocka_unit_test(test_a_new_rack_is_spliced_in_when_every_port_is_taken),
        cmocka_unit_test(test_any_mix_of_terms_is_met_after_the_cures_named),
        cmocka_unit_test(test_a_refusal_names_the_rack_and_the_ports_that_it_needs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
