// SPDX-License-Identifier: MIT
/* Building wirings with shortcuts: the rules that each obeys, and small ones against all others. */
#include "tests/support/demands.h"
#include "tests/support/plain_graph.h"
#include "tests/support/shortcut_call.h"

#include <math.h>
#include <stdlib.h>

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
        cmocka_unit_test(test_time_memory_and_cancelling_end_the_search),
        cmocka_unit_test(test_a_random_wiring_uses_nearly_every_port),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
