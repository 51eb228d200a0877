// SPDX-License-Identifier: MIT
/* dp finds the optimum, by every kernel and on any number of threads. */
#include "optimizer/dp/dp.h"
#include "optimizer/dp/schedule.h"
#include "optimizer/quantize.h"
#include "tests/support/brute_force.h"
#include "tests/support/building.h"
#include "tests/support/plain_dp.h"

static struct rt_tree *solve(const struct rt_demand *demand, struct rt_build_options options,
                             struct rt_dp_method method)
{
    struct rt_tree *tree;
    struct rt_build_report report = {0};
    assert_int_equal(rt_dp_solve(demand, &options, method, &tree, &report), RT_OK);
    assert_null(tree_fault(tree, rt_demand_racks(demand), options.k, options.routing_based));
    assert_int_equal(report.optimality, RT_BEST_FOR_IDENTIFIERS);
    return tree;
}

/* Every kernel must give one and the same tree, of that cost. */
static void check_kernels(const struct rt_demand *demand, struct rt_build_options options,
                          int64_t cost, size_t least_lane_bytes)
{
    struct rt_tree *expected =
        solve(demand, options, (struct rt_dp_method){.try_every_split = true});
    assert_int_equal((int64_t)walked_tree_cost(expected, demand), cost);
    for (const struct rt_dp_kernel *const *kernel = rt_dp_kernels; *kernel; kernel++) {
        if (!(*kernel)->runs_here() || (*kernel)->lane_bytes < least_lane_bytes)
            continue;
        struct rt_tree *tree = solve(demand, options, (struct rt_dp_method){.kernel = *kernel});
        assert_int_equal(rt_tree_changes(tree, expected), 0);
        rt_tree_free(tree);
    }
    rt_tree_free(expected);
}

static void count_tree(const uint32_t *parents, void *count)
{
    (void)parents;
    ++*(unsigned *)count;
}

static void brute_force_lists_every_tree(void **state)
{
    (void)state;
    unsigned binary = 0, unlimited = 0, free_trees = 0, paths = 0;
    each_search_tree(7, 2, true, count_tree, &binary);
    each_search_tree(7, 6, false, count_tree, &unlimited);
    each_free_tree(7, 5, count_tree, &free_trees);
    each_free_tree(7, 1, count_tree, &paths);
    assert_int_equal(binary, 429);       /* Catalan's number */
    assert_int_equal(unlimited, 3876);   /* C(3n - 2, n - 1) / n */
    assert_int_equal(free_trees, 16807); /* n^(n - 2) */
    assert_int_equal(paths, 2520);       /* n! / 2 */
}

static void equals_brute_force(void **state)
{
    (void)state;
    struct rt_random random = {1};
    for (unsigned trial = 0; trial < 160; trial++) {
        struct rt_demand *demand = varied_demand(&random, 1 + trial % (trial < 32 ? 8 : 7));
        struct rt_build_options options = {.k = 2 + rt_random_below(&random, 5),
                                           .routing_based = rt_random_below(&random, 2)};
        int64_t best = (int64_t)best_search_tree_cost(demand, options.k, options.routing_based);
        assert_int_equal(plain_dp_cost(demand, options.k, options.routing_based), best);
        check_kernels(demand, options, best, 4);
        rt_demand_free(demand);
    }
}

static void equals_plain_program_for_every_k(void **state)
{
    (void)state;
    struct rt_random random = {2};
    for (unsigned k = RT_MIN_K; k <= RT_MAX_K; k++) {
        /* A hub wants every one of its k children. */
        uint32_t racks = k + 8, hub = rt_random_below(&random, 2) ? 0 : k / 3;
        struct rt_demand *demand = varied_demand(&random, racks);
        for (uint32_t rack = 0; rack < racks; rack++)
            assert_int_equal(rt_demand_add(demand, hub, rack, 10000 + rack * 7 % 13), RT_OK);
        for (int routing_based = 0; routing_based < 2; routing_based++) {
            struct rt_build_options options = {.k = k, .routing_based = routing_based};
            assert_int_equal((int64_t)built_cost(demand, options, NULL),
                             plain_dp_cost(demand, k, routing_based));
        }
        rt_demand_free(demand);
    }
}

static void equals_plain_program_across_tile_edges(void **state)
{
    (void)state;
    static const uint32_t sizes[] = {15, 16, 17, 62, 63, 64, 65, 66, 127, 128, 129, 191, 192, 260};
    struct rt_random random = {3};
    for (unsigned trial = 0; trial < 2 * sizeof sizes / sizeof *sizes; trial++) {
        struct rt_demand *demand = varied_demand(&random, sizes[trial / 2]);
        struct rt_build_options options = {.k = 2 + trial % 9, .routing_based = trial % 2};
        check_kernels(demand, options, plain_dp_cost(demand, options.k, options.routing_based), 4);
        rt_demand_free(demand);
    }
}

static void equals_plain_program_on_any_threads(void **state)
{
    (void)state;
    struct rt_random random = {4};
    struct rt_demand *demand = varied_demand(&random, 720);
    int64_t best = plain_dp_cost(demand, 2, false);
    for (unsigned threads = 0; threads <= 4; threads++)
        check_kernels(demand, (struct rt_build_options){.k = 2, .threads = threads}, best, 4);
    rt_demand_free(demand);
}

static void fill(struct rt_dp_table *table, const struct rt_demand *demand,
                 const struct rt_dp_kernel *kernel, struct rt_build_options options, bool prune)
{
    struct rt_quantized weights;
    assert_int_equal(rt_quantize(demand, RT_DP_INFINITY_32 - 1, &weights), RT_OK);
    rt_dp_table_lay_out(table, rt_demand_racks(demand), options.k, options.routing_based,
                        kernel->lane_bytes, prune);
    assert_int_equal(table->prunes, prune);
    assert_int_equal(rt_dp_table_load(table, demand, weights.weights, NULL, 0), RT_OK);
    assert_int_equal(rt_dp_fill(table, kernel, &options), RT_OK);
    rt_quantized_free(&weights);
}

static size_t cells_that_differ(const struct rt_dp_table *a, const struct rt_dp_table *b)
{
    size_t differ = 0;
    for (int layer = 0; layer < a->plan.layers; layer++)
        for (uint32_t i = a->first; i < a->first + a->racks; i++)
            for (uint32_t j = i + 1; j <= a->first + a->racks; j++)
                differ += rt_dp_cell(a, layer, i, j) != rt_dp_cell(b, layer, i, j);
    return differ;
}

/* The optimum rests on few cells, so compare them all. The first demands are so heavy that many
 * narrow cells are capped at infinity. */
static void pruning_changes_no_cell(void **state)
{
    (void)state;
    struct rt_random random = {5};
    const struct rt_dp_kernel *const *kernel = rt_dp_kernels;
    for (unsigned trial = 0; trial < 12; trial++, kernel = kernel[1] ? kernel + 1 : rt_dp_kernels) {
        uint32_t racks = 580 + rt_random_below(&random, 200);
        struct rt_demand *demand = trial < 3 ? random_demand(&random, racks, 1000, 1000000)
                                             : varied_demand(&random, racks);
        struct rt_build_options options = {.k = 2 + trial % 5, .routing_based = trial % 4 == 3};
        struct rt_dp_table pruned, whole;
        fill(&pruned, demand, (*kernel)->runs_here() ? *kernel : rt_dp_best_kernel(4), options,
             true);
        fill(&whole, demand, rt_dp_best_kernel(pruned.lane_bytes), options, false);
        assert_int_equal(cells_that_differ(&pruned, &whole), 0);
        rt_dp_table_free(&pruned);
        rt_dp_table_free(&whole);
        rt_demand_free(demand);
    }
}

/* Totals from well inside narrow lanes to well past them. */
static void lanes_widen_before_they_overflow(void **state)
{
    (void)state;
    struct rt_random random = {6};
    unsigned narrow = 0, wide = 0;
    for (unsigned bits = 14; bits <= 44; bits += bits < 24 ? 1 : 5) {
        struct rt_demand *demand = random_demand(&random, 70, 500, UINT64_C(1) << bits);
        struct rt_build_options options = {.k = 2, .routing_based = bits % 2};
        struct rt_dp_method method = {.kernel = &rt_dp_portable_32};
        struct rt_tree *tree = NULL;
        bool fits =
            rt_dp_solve(demand, &options, method, &tree, &(struct rt_build_report){0}) == RT_OK;
        ++*(fits ? &narrow : &wide);
        check_kernels(demand, options, plain_dp_cost(demand, 2, options.routing_based),
                      fits ? 4 : 8);
        rt_tree_free(tree);
        rt_demand_free(demand);
    }
    assert_true(narrow >= 3 && wide >= 3);
}

static void multiples_and_fractions_stay_exact(void **state)
{
    (void)state;
    static const double scales[][2] = {{0x1p63, 1}, {1500, 1}, {1, 8}, {1, 1000}, {7, 1e20}};
    struct rt_random random = {7};
    for (unsigned trial = 0; trial < 20; trial++) {
        struct rt_demand *demand = random_demand(&random, 40, 200, 1000);
        struct rt_demand *scaled =
            scaled_demand(demand, scales[trial % 5][0], scales[trial % 5][1]);
        struct rt_build_report report;
        struct rt_tree *tree = checked_build(scaled, (struct rt_build_options){.k = 3}, &report);
        assert_false(report.weights_rounded);
        assert_int_equal(report.optimality, RT_BEST_FOR_IDENTIFIERS);
        assert_int_equal((int64_t)walked_tree_cost(tree, demand), plain_dp_cost(demand, 3, false));
        rt_tree_free(tree);
        rt_demand_free(scaled);
        rt_demand_free(demand);
    }
}

/* Giants up to 2^63 that force the rounding, and light pairs that it erases. */
static void rounding_is_owned_up_to(void **state)
{
    (void)state;
    struct rt_random random = {8};
    unsigned worse = 0;
    for (unsigned trial = 0; trial < 60; trial++) {
        struct rt_demand *demand = random_demand(&random, 6, 12, trial % 2 ? UINT64_C(1) << 63 : 9);
        assert_int_equal(rt_demand_add(demand, 0, 1 + trial % 5, 0x1p63), RT_OK);
        struct rt_build_report report;
        rt_weight cost = built_cost(demand, (struct rt_build_options){.k = 2}, &report);
        rt_weight best = best_search_tree_cost(demand, 2, false);
        assert_true(report.weights_rounded);
        assert_int_equal(report.optimality, RT_UNPROVEN);
        assert_true(cost >= best && cost <= best + report.rounding_slack);
        assert_true(report.rounding_slack < best * 1e-14);
        worse += cost > best;
        rt_demand_free(demand);
    }
    assert_true(worse > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(brute_force_lists_every_tree),
        cmocka_unit_test(equals_brute_force),
        cmocka_unit_test(equals_plain_program_for_every_k),
        cmocka_unit_test(equals_plain_program_across_tile_edges),
        cmocka_unit_test(equals_plain_program_on_any_threads),
        cmocka_unit_test(pruning_changes_no_cell),
        cmocka_unit_test(lanes_widen_before_they_overflow),
        cmocka_unit_test(multiples_and_fractions_stay_exact),
        cmocka_unit_test(rounding_is_owned_up_to),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
