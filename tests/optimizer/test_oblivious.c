// SPDX-License-Identifier: MIT
/* The trees that ignore the demand: uniform, centroid and full. */
#include "tests/support/brute_force.h"
#include "tests/support/building.h"

#include <stdlib.h>

/* The sanitizers slow the sweep over every size tenfold, and learn nothing more from it. */
#ifdef __SANITIZE_ADDRESS__
enum { SIZE_STEP = 37 };
#else
enum { SIZE_STEP = 1 };
#endif

/* They are all routing-based too. */
static struct rt_tree *shape(enum rt_algorithm algorithm, uint32_t racks, unsigned k)
{
    struct rt_demand *demand = empty_demand(racks);
    struct rt_build_options options = {.algorithm = algorithm, .k = k};
    struct rt_tree *tree = checked_build(demand, options, NULL);
    assert_null(tree_fault(tree, racks, k, true));
    rt_demand_free(demand);
    return tree;
}

/* The link above s racks carries s × (n - s) pairs. */
static uint64_t all_to_all_cost(enum rt_algorithm algorithm, uint32_t racks, unsigned k)
{
    struct rt_tree *tree = shape(algorithm, racks, k);
    uint32_t *parents = tree_parents(tree);
    uint64_t *below = test_calloc(racks, sizeof *below), cost = 0;
    for (uint32_t rack = 0; rack < racks; rack++)
        for (uint32_t at = rack; at != RT_NONE; at = parents[at])
            below[at]++;
    for (uint32_t rack = 0; rack < racks; rack++)
        cost += below[rack] * (racks - below[rack]);
    test_free(below);
    free(parents);
    rt_tree_free(tree);
    return cost;
}

static void uniform_equals_brute_force_over_all_trees(void **state)
{
    (void)state;
    for (uint32_t racks = 1; racks <= 7; racks++) {
        struct rt_demand *demand = all_to_all_demand(racks);
        for (unsigned k = 2; k <= 4; k++)
            assert_int_equal(all_to_all_cost(RT_UNIFORM, racks, k),
                             (uint64_t)best_free_tree_cost(demand, k));
        rt_demand_free(demand);
    }
}

static void uniform_equals_dp_on_all_to_all_demand(void **state)
{
    (void)state;
    static const unsigned arities[] = {2, 3, 4, 5, 7, 10, 23, 64};
    for (uint32_t racks = 1; racks < 200; racks += 1 + racks / 5) {
        struct rt_demand *demand = all_to_all_demand(racks);
        for (size_t i = 0; i < sizeof arities / sizeof *arities; i++) {
            struct rt_build_options options = {.k = arities[i]};
            struct rt_build_report report;
            assert_int_equal((uint64_t)built_cost(demand, options, &report),
                             all_to_all_cost(RT_UNIFORM, racks, options.k));
            assert_int_equal(report.optimality, RT_BEST_OF_ALL);
        }
        rt_demand_free(demand);
    }
}

static void centroid_equals_uniform_below_1000_racks(void **state)
{
    (void)state;
    for (uint32_t racks = 1; racks < 1000; racks += SIZE_STEP)
        for (unsigned k = 2; k <= 10; k++)
            assert_int_equal(all_to_all_cost(RT_CENTROID, racks, k),
                             all_to_all_cost(RT_UNIFORM, racks, k));
    assert_int_equal(all_to_all_cost(RT_UNIFORM, 1000, 2), 6759033);
    assert_int_equal(all_to_all_cost(RT_CENTROID, 1000, 2), 6759033);
    assert_true(all_to_all_cost(RT_FULL, 1000, 2) > 6759033);
}

static void full_fills_every_level_but_the_last(void **state)
{
    (void)state;
    for (uint32_t racks = 1; racks < 5000; racks += 1 + racks / 3) {
        for (unsigned k = 2; k <= RT_MAX_K; k += k / 2) {
            struct rt_tree *tree = shape(RT_FULL, racks, k);
            uint32_t at_depth[16] = {0}, height = tree_height(tree);
            for (uint32_t rack = 0; rack < racks; rack++)
                at_depth[rt_tree_depth(tree, rack)]++;
            for (uint32_t depth = 0, level = 1; depth < height; depth++, level *= k)
                assert_int_equal(at_depth[depth], level);
            rt_tree_free(tree);
        }
    }
}

static void full_is_the_balanced_binary_search_tree(void **state)
{
    (void)state;
    static const uint32_t parents[] = {1, 3, 1, RT_NONE, 5, 3, 5};
    struct rt_tree *tree = shape(RT_FULL, 7, 2);
    for (uint32_t rack = 0; rack < 7; rack++)
        assert_int_equal(rt_tree_parent(tree, rack), parents[rack]);
    rt_tree_free(tree);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(uniform_equals_brute_force_over_all_trees),
        cmocka_unit_test(uniform_equals_dp_on_all_to_all_demand),
        cmocka_unit_test(centroid_equals_uniform_below_1000_racks),
        cmocka_unit_test(full_fills_every_level_but_the_last),
        cmocka_unit_test(full_is_the_balanced_binary_search_tree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
