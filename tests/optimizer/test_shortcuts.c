// SPDX-License-Identifier: MIT
/* Building wirings with shortcuts: the rules that each obeys, and small ones against all others. */
#include "tests/support/demands.h"
#include "tests/support/plain_graph.h"
#include "tests/support/suite.h"
#include "tests/support/tree_check.h"

#include <math.h>
#include <stdlib.h>

struct call {
    struct rt_build_options build;
    struct rt_wiring_options options;
    struct rt_wiring_report report;
};

static uint32_t ports_of(const struct call *call, uint32_t rack)
{
    return call->options.ports ? call->options.ports[rack] : call->build.k + 1;
}

static rt_status try_build(const struct rt_demand *demand, struct call *call,
                           struct rt_wiring **wiring)
{
    call->build.size = sizeof call->build;
    call->options.size = sizeof call->options;
    call->options.build = &call->build;
    call->options.shortcuts = true;
    call->report.size = sizeof call->report;
    return rt_build_wiring(demand, &call->options, wiring, &call->report);
}

static void check_rules(const struct rt_wiring *wiring, const struct call *call, uint32_t racks)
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

static struct rt_wiring *build(const struct rt_demand *demand, struct call *call)
{
    struct rt_wiring *wiring;
    assert_int_equal(try_build(demand, call, &wiring), RT_OK);
    check_rules(wiring, call, rt_demand_racks(demand));
    return wiring;
}

static double cost_of(const struct rt_wiring *wiring, const struct rt_demand *demand)
{
    double cost;
    assert_int_equal(rt_wiring_cost_double(wiring, demand, 1, &cost), RT_OK);
    return cost;
}

static size_t bridges_of(const struct rt_wiring *wiring)
{
    size_t count;
    assert_int_equal(rt_wiring_bridges(wiring, NULL, &count), RT_OK);
    return count;
}

/* ---- Against every wiring ---- */

enum { SMALL = 7 };

struct figures {
    uint32_t bridges;
    double busiest, cost;
};

struct census {
    const struct rt_demand *demand;
    const struct call *call;
    struct plain_graph *graph;
    int most_parallel;
    struct figures best; /* with no regard for hops if by load */
};

static struct figures figures_of(struct plain_graph *graph, const struct census *census)
{
    if (!plain_measure(graph))
        return (struct figures){.bridges = UINT32_MAX};
    double loads[SMALL * SMALL];
    struct figures found = {.cost = (double)plain_cost(graph, census->demand)};
    if (census->call->options.objective == RT_LOAD)
        found.busiest = plain_loads(graph, census->demand, loads);
    found.bridges = plain_bridges(graph);
    return found;
}

/* Adds links between a and b, and the pairs after them, in every way that the ports allow. */
static void try_all(struct census *census, uint32_t a, uint32_t b)
{
    struct plain_graph *graph = census->graph;
    if (a == graph->racks) {
        struct figures found = figures_of(graph, census), *best = &census->best;
        if (found.bridges != best->bridges   ? found.bridges < best->bridges
            : found.busiest != best->busiest ? found.busiest < best->busiest
                                             : found.cost < best->cost)
            *best = found;
        return;
    }
    for (int added = 0;; added++) {
        try_all(census, b + 1 < a ? a : a + 1, b + 1 < a ? b + 1 : 0);
        if (graph->links[a][b] >= census->most_parallel ||
            plain_degree(graph, a) == ports_of(census->call, a) ||
            plain_degree(graph, b) == ports_of(census->call, b)) {
            plain_link(graph, a, b, -added);
            return;
        }
        plain_link(graph, a, b, 1);
    }
}

static void check_against_all(const struct rt_demand *demand, struct call *call)
{
    uint32_t racks = rt_demand_racks(demand);
    struct rt_wiring *wiring = NULL;
    rt_status status = try_build(demand, call, &wiring);
    struct census census = {demand,
                            call,
                            plain_graph_new(racks, call->options.keep, call->options.keep_count),
                            call->options.objective == RT_LOAD ? 9 : 1,
                            {.bridges = UINT32_MAX}};
    for (uint32_t rack = 0; call->build.algorithm != RT_RENUMBER && rack < racks; rack++)
        if (rack != rt_tree_root(rt_wiring_tree(wiring)))
            plain_link(census.graph, rack, rt_tree_parent(rt_wiring_tree(wiring), rack), 1);
    try_all(&census, 1, 0);
    assert_int_equal(status == RT_OK, census.best.bridges != UINT32_MAX);
    if (status == RT_OK) {
        check_rules(wiring, call, racks);
        struct plain_graph *graph = plain_graph_of(wiring);
        struct figures found = figures_of(graph, &census);
        /* A parallel link may save one more bridge than any of those tried. */
        assert_true(found.bridges <= census.best.bridges);
        if (found.bridges == census.best.bridges && call->options.objective == RT_LOAD)
            assert_true(found.busiest <= 1.0101 * census.best.busiest);
        else if (found.bridges == census.best.bridges)
            assert_true(found.cost <= census.best.cost);
        free(graph);
    } else {
        assert_true(call->report.rack < racks);
    }
    free(census.graph);
    rt_wiring_free(wiring);
}

static void test_small_wirings_are_the_best_of_all(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 160; seed++) {
        struct rt_random random = {seed};
        struct call call = {.build = {.k = 2, .algorithm = seed % 4 ? RT_RENUMBER : RT_DP},
                            .options.objective = seed % 3 ? RT_HOPS : RT_LOAD};
        uint32_t racks = 3 + rt_random_below(&random, seed % 3 ? 4 : 3), ports[SMALL];
        for (uint32_t rack = 0; rack < racks; rack++)
            ports[rack] = 1 + rt_random_below(&random, 4);
        struct rt_link kept = {0, 1 + rt_random_below(&random, racks - 1)};
        if (seed % 4 > 1)
            call.options.ports = ports;
        if (seed % 4 == 3) {
            call.options.keep = &kept;
            call.options.keep_count = 1;
        }
        struct rt_demand *demand = varied_demand(&random, racks);
        check_against_all(demand, &call);
        rt_demand_free(demand);
    }
}

/* ---- The rules ---- */

static void test_the_tree_of_each_algorithm_stays_and_no_link_is_a_bridge(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 100; seed++) {
        struct rt_random random = {seed};
        uint32_t racks = 1 + rt_random_below(&random, 60);
        struct call call = {
            .build = {.algorithm = seed % 5, .k = 2 + rt_random_below(&random, 5)},
            .options = {.objective = seed % 7 ? RT_HOPS : RT_LOAD, .effort = 0.002}};
        struct rt_demand *demand = varied_demand(&random, racks);
        struct rt_wiring *wiring = build(demand, &call);
        assert_int_equal(bridges_of(wiring), 0);
        if (call.build.algorithm != RT_RENUMBER) {
            struct rt_tree *tree;
            assert_int_equal(rt_build(demand, &call.build, &tree, NULL), RT_OK);
            assert_int_equal(rt_tree_changes(tree, rt_wiring_tree(wiring)), 0);
            rt_tree_free(tree);
        }
        rt_wiring_free(wiring);
        rt_demand_free(demand);
    }
}

static void test_a_seed_gives_one_wiring_on_any_number_of_threads(void **state)
{
    (void)state;
    struct rt_random random = {1};
    /* Annealed whole, from a symmetric start, and by regions. */
    struct rt_demand *demands[] = {varied_demand(&random, 50), all_to_all_demand(48),
                                   random_demand(&random, 1600, 2000, 100)};
    for (size_t i = 0; i < 3; i++) {
        struct call call = {.build = {.algorithm = RT_RENUMBER, .k = 3, .threads = 1},
                            .options.effort = 0.005};
        struct rt_wiring *alone = build(demands[i], &call);
        call.build.threads = 3;
        struct rt_wiring *shared = build(demands[i], &call);
        assert_int_equal(rt_wiring_changes(alone, shared), 0);
        assert_int_equal(bridges_of(alone), 0);
        rt_wiring_free(alone);
        rt_wiring_free(shared);
        rt_demand_free(demands[i]);
    }
}

static void test_even_demand_gets_the_petersen_graph(void **state)
{
    (void)state;
    struct rt_demand *demand = all_to_all_demand(10);
    struct rt_wiring *wiring =
        build(demand, &(struct call){.build = {.algorithm = RT_RENUMBER, .k = 2}});
    assert_true(cost_of(wiring, demand) == 15 + 2 * 30);
    rt_wiring_free(wiring);
    rt_demand_free(demand);
}

static void test_by_load_a_heavy_pair_is_spread_over_several_links(void **state)
{
    (void)state;
    struct rt_demand *demand = all_to_all_demand(8);
    assert_int_equal(rt_demand_add(demand, 2, 5, 1000), RT_OK);
    struct call call = {.build = {.algorithm = RT_RENUMBER, .k = 4}};
    struct rt_wiring *by_hops = build(demand, &call);
    call.options.objective = RT_LOAD;
    struct rt_wiring *by_load = build(demand, &call);
    assert_int_equal(rt_wiring_links_between(by_hops, 2, 5), 1);
    struct plain_graph *graph = plain_graph_of(by_load);
    double loads[8 * 8];
    plain_measure(graph);
    assert_true(plain_loads(graph, demand, loads) < 1000 / 4.0 + 10);
    free(graph);
    rt_wiring_free(by_hops);
    rt_wiring_free(by_load);
    rt_demand_free(demand);
}

/* ---- From a current wiring ---- */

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
        struct rt_wiring *tree;
        struct rt_wiring_options bare = {.size = sizeof bare, .build = &call.build};
        assert_int_equal(rt_build_wiring(demand, &bare, &tree, NULL), RT_OK);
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

/* ---- Refusals and limits ---- */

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

struct watch {
    double now, done, stop_at;
};

static double tick(void *context)
{
    return ((struct watch *)context)->now += 1e-3;
}

static bool note_progress(void *context, double done)
{
    struct watch *watch = context;
    assert_true(done >= watch->done && done <= 1);
    watch->done = done;
    return done < watch->stop_at;
}

static void test_time_memory_and_cancelling_end_the_search(void **state)
{
    (void)state;
    struct rt_random random = {1};
    struct rt_demand *demand = random_demand(&random, 60, 500, 9);
    struct watch watch = {.stop_at = 2};
    struct call call = {.build = {.k = 3,
                                  .threads = 1,
                                  .time_limit = 0.05,
                                  .clock = tick,
                                  .progress = note_progress,
                                  .context = &watch}};
    rt_wiring_free(build(demand, &call));
    assert_true(watch.now < 0.1 && watch.done == 1);

    struct rt_wiring *wiring = NULL;
    watch = (struct watch){.stop_at = 0.12};
    call.build.time_limit = 0;
    call.options.effort = 0.01;
    assert_int_equal(try_build(demand, &call, &wiring), RT_CANCELLED);
    assert_true(watch.done < 0.2);

    call.build = (struct rt_build_options){.algorithm = RT_RENUMBER, .k = 3, .memory_limit = 10000};
    assert_int_equal(try_build(demand, &call, &wiring), RT_TOO_LARGE);
    call.build.memory_limit = call.report.memory_needed;
    rt_wiring_free(build(demand, &call));
    rt_demand_free(demand);
}

static void test_a_random_wiring_uses_nearly_every_port(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 20; seed++) {
        struct rt_wiring *wiring;
        assert_int_equal(rt_wiring_random(100, 4, NULL, seed, &wiring), RT_OK);
        check_rules(wiring, &(struct call){.build = {.algorithm = RT_RENUMBER, .k = 4}}, 100);
        size_t count;
        rt_wiring_links(wiring, &count);
        assert_in_range(count, 247, 250);
        rt_wiring_free(wiring);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_small_wirings_are_the_best_of_all),
        cmocka_unit_test(test_the_tree_of_each_algorithm_stays_and_no_link_is_a_bridge),
        cmocka_unit_test(test_a_seed_gives_one_wiring_on_any_number_of_threads),
        cmocka_unit_test(test_even_demand_gets_the_petersen_graph),
        cmocka_unit_test(test_by_load_a_heavy_pair_is_spread_over_several_links),
        cmocka_unit_test(test_a_limit_holds_and_nothing_gets_worse),
        cmocka_unit_test(test_one_change_to_a_tree_is_the_best_link),
        cmocka_unit_test(test_only_the_links_that_gain_are_changed),
        cmocka_unit_test(test_a_new_rack_is_spliced_in_when_every_port_is_taken),
        cmocka_unit_test(test_any_mix_of_terms_is_met_after_the_cures_named),
        cmocka_unit_test(test_a_refusal_names_the_rack_and_the_ports_that_it_needs),
        cmocka_unit_test(test_time_memory_and_cancelling_end_the_search),
        cmocka_unit_test(test_a_random_wiring_uses_nearly_every_port),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
