// SPDX-License-Identifier: MIT
#include "tests/support/brute_force.h"
#include "tests/support/demands.h"
#include "tests/support/searches.h"
#include "tests/support/suite.h"
#include "tests/support/tree_check.h"

#include <stdlib.h>

static struct rt_build_options renumbering(unsigned k)
{
    return (struct rt_build_options){
        .size = sizeof(struct rt_build_options), .algorithm = RT_RENUMBER, .k = k, .threads = 1};
}

/* A limit that lets the search read the clock `readings` times. */
static void set_limit(struct rt_build_options *options, struct fake_time *time, unsigned readings)
{
    *time = (struct fake_time){.now = 1e6, .tick = 1e-4};
    options->time_limit = readings * time->tick;
    options->clock = fake_clock;
    options->progress = fake_progress;
    options->context = time;
}

static rt_weight checked_cost(const struct rt_demand *demand, struct rt_build_options options)
{
    struct rt_tree *tree = built_tree(demand, options);
    assert_null(tree_fault(tree, rt_demand_racks(demand), options.k, false));
    rt_weight cost = walked_tree_cost(tree, demand);
    rt_tree_free(tree);
    return cost;
}

static rt_weight dp_cost(const struct rt_demand *demand, unsigned k)
{
    return checked_cost(demand, (struct rt_build_options){.k = k, .threads = 1});
}

static void finds_the_optimum_of_small_cases(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 60; seed++) {
        struct rt_random random = {seed};
        struct rt_demand *demand = varied_demand(&random, seed < 2 ? 8 : 1 + (uint32_t)seed % 7);
        struct rt_build_options options = renumbering(2 + rt_random_below(&random, 3));
        options.seed = seed;
        assert_true(checked_cost(demand, options) == best_free_tree_cost(demand, options.k));
        rt_demand_free(demand);
    }
}

static void recovers_a_planted_tree(void **state)
{
    (void)state;
    const uint32_t windows[] = {1, 3, 30, 1000};
    for (uint64_t seed = 0; seed < 12; seed++) {
        struct rt_random random = {seed};
        unsigned k = 2U << seed % 3;
        struct rt_tree *planted = random_tree(&random, 1000, k, windows[seed % 4]);
        struct rt_demand *demand = demand_along(&random, planted, seed < 6 ? 1 : 1000000);
        struct rt_build_options options = renumbering(k);
        struct rt_build_report report = {.size = sizeof report};
        struct rt_tree *tree;
        assert_int_equal(rt_build(demand, &options, &tree, &report), RT_OK);
        assert_null(tree_fault(tree, 1000, k, false));
        assert_int_equal(rt_tree_changes(planted, tree), 0);
        assert_int_equal(report.optimality, RT_BEST_OF_ALL);
        rt_tree_free(tree);
        rt_tree_free(planted);
        rt_demand_free(demand);
    }
}

static void keeps_idle_racks_shallow(void **state)
{
    (void)state;
    for (unsigned busy = 0; busy <= 6; busy += 6) {
        struct rt_demand *demand = empty_demand(22);
        for (uint32_t rack = 1; rack < busy; rack++)
            rt_demand_add(demand, 0, rack, 1);
        struct rt_tree *tree = built_tree(demand, renumbering(2));
        for (uint32_t a = 0; a < 22; a++)
            for (uint32_t b = 0; b < a; b++)
                assert_in_range(rt_tree_hops(tree, a, b), 1, busy ? 8 : 6);
        rt_tree_free(tree);
        rt_demand_free(demand);
    }
}

static void copes_with_huge_and_fractional_weights(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 10; seed++) {
        struct rt_random random = {seed};
        struct rt_demand *huge = random_demand(&random, 7, 15, UINT64_MAX);
        struct rt_demand *tiny = scaled_demand(huge, 1, 3e30);
        for (int i = 0; i < 2; i++) {
            const struct rt_demand *demand = i ? tiny : huge;
            rt_weight cost = checked_cost(demand, renumbering(2));
            assert_true(cost <= best_free_tree_cost(demand, 2) * (1 + 1e-12));
        }
        rt_demand_free(huge);
        rt_demand_free(tiny);
    }
}

/* Beside one vast pair, all the others round to nothing, though not yet in dp. */
static void rounding_never_makes_it_worse_than_dp(void **state)
{
    (void)state;
    struct rt_random random = {1};
    struct rt_demand *demand = random_demand(&random, 20, 100, 3);
    rt_demand_add(demand, 0, 1, 0x1p58);
    assert_true(checked_cost(demand, renumbering(2)) <= dp_cost(demand, 2));
    rt_demand_free(demand);
}

static void a_seed_gives_one_tree_for_any_threads(void **state)
{
    (void)state;
    struct rt_random random = {2};
    struct rt_demand *demand = random_demand(&random, 36, 400, 9);
    struct rt_build_options options = renumbering(2);
    assert_true(is_same_for_any_threads(demand, options));

    struct rt_tree *first = built_tree(demand, options);
    options.seed = 1;
    struct rt_tree *second = built_tree(demand, options);
    assert_false(are_identical(first, second));
    rt_tree_free(first);
    rt_tree_free(second);
    rt_demand_free(demand);
}

/* However little time there is beyond dp's. */
static void keeps_to_its_limit_and_beats_dp(void **state)
{
    (void)state;
    for (unsigned readings = 40; readings < 100; readings *= 2) {
        struct rt_random random = {readings};
        struct rt_demand *demand = clustered_demand(&random, 150, 1500);
        struct rt_build_options options = renumbering(2 + readings % 3);
        struct fake_time time;
        set_limit(&options, &time, readings);
        assert_true(checked_cost(demand, options) < dp_cost(demand, options.k));
        assert_in_range((time.now - 1e6) / time.tick, readings / 2, readings + 2);
        assert_false(time.went_back);
        assert_true(time.done == 1);
        rt_demand_free(demand);
    }
}

static void gives_a_tree_in_no_time(void **state)
{
    (void)state;
    struct rt_random random = {3};
    struct rt_demand *demand = clustered_demand(&random, 3000, 9000);
    struct rt_build_options options = renumbering(3);
    struct fake_time time;
    for (unsigned readings = 1; readings < 50; readings *= 3) {
        set_limit(&options, &time, readings);
        checked_cost(demand, options);
        assert_in_range((time.now - 1e6) / time.tick, 0, readings + 10);
    }
    rt_demand_free(demand);
}

static void gathers_clusters_of_many_racks_in_linear_memory(void **state)
{
    (void)state;
    struct rt_random random = {4};
    struct rt_demand *demand = clustered_demand(&random, 4000, 20000);
    struct rt_build_options options = renumbering(2);
    struct fake_time time;
    set_limit(&options, &time, 80);
    options.threads = 2;
    options.memory_limit = 1 << 20;
    struct rt_build_report report = {.size = sizeof report};
    struct rt_tree *tree;
    assert_int_equal(rt_build(demand, &options, &tree, &report), RT_TOO_LARGE);
    assert_in_range(report.memory_needed, 1 << 20, 16 << 20);
    options.memory_limit = report.memory_needed;
    /* Racks placed at random are 18 hops apart. */
    assert_true(checked_cost(demand, options) < 10 * rt_demand_total(demand));
    rt_demand_free(demand);
}

static void stops_when_cancelled(void **state)
{
    (void)state;
    for (uint32_t racks = 40; racks < 3000; racks *= 60) {
        struct rt_random random = {5};
        struct rt_demand *demand = clustered_demand(&random, racks, 3 * racks);
        for (int percent = 1; percent < 5; percent += 3) {
            struct fake_time time = {.cancel_past = percent / 100.0};
            struct rt_build_options options = renumbering(2);
            options.progress = fake_progress;
            options.context = &time;
            struct rt_tree *tree = NULL;
            assert_int_equal(rt_build(demand, &options, &tree, NULL), RT_CANCELLED);
            assert_null(tree);
            assert_false(time.called_after_cancelling || time.went_back);
        }
        rt_demand_free(demand);
    }
}

static void keeps_a_current_tree_that_cannot_be_beaten(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 20; seed++) {
        struct rt_random random = {seed};
        struct rt_demand *demand = seed % 5 ? varied_demand(&random, 7) : all_to_all_demand(7);
        struct rt_build_options options = renumbering(2 + seed % 2);
        struct rt_tree *current = built_tree(demand, options);
        options.current = current;
        options.seed = 1 + seed;
        struct rt_tree *tree = built_tree(demand, options);
        assert_true(are_identical(tree, current));
        rt_tree_free(tree);
        rt_tree_free(current);
        rt_demand_free(demand);
    }
}

/* One pair of distant leaves is all the traffic. One moves, and the rest stays as it was. */
static void changes_only_what_pays(void **state)
{
    (void)state;
    for (uint32_t a = 0; a < 28; a += 12) {
        struct rt_demand *demand = empty_demand(31);
        struct rt_build_options options = renumbering(2);
        options.algorithm = RT_FULL;
        struct rt_tree *current = built_tree(demand, options);
        rt_demand_add(demand, a, a + 4, 5);
        options.algorithm = RT_RENUMBER;
        options.current = current;
        struct rt_tree *tree = built_tree(demand, options);
        assert_true(rt_tree_linked(tree, a, a + 4));
        assert_int_equal(rt_tree_changes(current, tree), 2);
        unsigned renumbered = 0;
        for (uint32_t rack = 0; rack < 31; rack++)
            renumbered += rt_tree_identifier(tree, rack) != rt_tree_identifier(current, rack);
        assert_in_range(renumbered, 0, 8);
        rt_tree_free(tree);
        rt_tree_free(current);
        rt_demand_free(demand);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_the_optimum_of_small_cases),
        cmocka_unit_test(recovers_a_planted_tree),
        cmocka_unit_test(keeps_idle_racks_shallow),
        cmocka_unit_test(copes_with_huge_and_fractional_weights),
        cmocka_unit_test(rounding_never_makes_it_worse_than_dp),
        cmocka_unit_test(a_seed_gives_one_tree_for_any_threads),
        cmocka_unit_test(keeps_to_its_limit_and_beats_dp),
        cmocka_unit_test(gives_a_tree_in_no_time),
        cmocka_unit_test(gathers_clusters_of_many_racks_in_linear_memory),
        cmocka_unit_test(stops_when_cancelled),
        cmocka_unit_test(keeps_a_current_tree_that_cannot_be_beaten),
        cmocka_unit_test(changes_only_what_pays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
