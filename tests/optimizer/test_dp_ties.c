// SPDX-License-Identifier: MIT
/* Which of several optimal trees dp gives. */
#include "tests/support/brute_force.h"
#include "tests/support/building.h"

static struct rt_tree *dp_tree(const struct rt_demand *demand, unsigned k,
                               const struct rt_tree *current)
{
    return checked_build(demand, (struct rt_build_options){.k = k, .current = current}, NULL);
}

static struct rt_tree *random_tree(struct rt_random *random, uint32_t racks, unsigned k)
{
    struct rt_demand *demand = random_demand(random, racks, 2 * (size_t)racks, 100);
    struct rt_tree *tree = dp_tree(demand, k, NULL);
    rt_demand_free(demand);
    return tree;
}

static uint32_t full_height(uint32_t racks, unsigned k)
{
    uint32_t height = 0;
    for (uint64_t held = 1; held < racks; held = held * k + 1)
        height++;
    return height;
}

static void no_traffic_gives_the_lowest_tree(void **state)
{
    (void)state;
    for (uint32_t racks = 1; racks < 400; racks += 1 + racks / 4) {
        struct rt_demand *demand = empty_demand(racks);
        for (unsigned k = 2; k <= 11; k++) {
            struct rt_build_options options = {.k = k, .routing_based = (racks + k) % 2};
            struct rt_tree *tree = checked_build(demand, options, NULL);
            assert_int_equal(tree_height(tree), full_height(racks, k));
            rt_tree_free(tree);
        }
        rt_demand_free(demand);
    }
}

static void idle_racks_stay_shallow(void **state)
{
    (void)state;
    struct rt_random random = {1};
    for (unsigned trial = 0; trial < 30; trial++) {
        unsigned k = 2 + trial % 3, pairs = 1 + trial % 5;
        struct rt_demand *demand = random_demand(&random, 300, pairs, 9);
        struct rt_tree *tree = dp_tree(demand, k, NULL);
        assert_in_range(tree_height(tree), 1, full_height(300, k) + 2 * pairs);
        rt_tree_free(tree);
        rt_demand_free(demand);
    }
}

static void a_chain_is_built_when_the_traffic_asks_for_it(void **state)
{
    (void)state;
    enum { RACKS = 900 };
    struct rt_demand *demand = empty_demand(RACKS);
    for (uint32_t rack = 1; rack < RACKS; rack++)
        assert_int_equal(rt_demand_add(demand, rack - 1, rack, 1), RT_OK);
    struct rt_build_report report;
    assert_true(built_cost(demand, (struct rt_build_options){.k = 2}, &report) == RACKS - 1);
    assert_int_equal(report.optimality, RT_BEST_OF_ALL);
    rt_demand_free(demand);
}

struct optima {
    const struct rt_demand *demand;
    rt_weight cost;
    unsigned count;
};

static void expect_kept_if_optimal(const uint32_t *parents, void *context)
{
    struct optima *optima = context;
    if (walked_cost(parents, optima->demand) != optima->cost)
        return;
    optima->count++;
    struct rt_tree *current;
    uint32_t racks = rt_demand_racks(optima->demand);
    assert_int_equal(rt_tree_new(racks, 2, parents, NULL, &current), RT_OK);
    struct rt_tree *tree = dp_tree(optima->demand, 2, current);
    for (uint32_t rack = 0; rack < racks; rack++)
        assert_int_equal(rt_tree_parent(tree, rack), parents[rack]);
    rt_tree_free(tree);
    rt_tree_free(current);
}

/* Also with weights that leave no bits for ties, and with weights that must be rounded. */
static void an_optimal_current_tree_is_kept_whole(void **state)
{
    (void)state;
    static const uint64_t max_weights[] = {2, UINT64_C(1) << 56, UINT64_C(1) << 63};
    struct rt_random random = {2};
    for (unsigned trial = 0; trial < 12; trial++) {
        struct rt_demand *demand = random_demand(&random, 6, 3, max_weights[trial % 3]);
        struct optima optima = {demand, best_search_tree_cost(demand, 2, false), 0};
        each_search_tree(6, 2, false, expect_kept_if_optimal, &optima);
        assert_true(optima.count > 1);
        rt_demand_free(demand);
    }
}

static void ties_keep_more_links_and_cost_nothing(void **state)
{
    (void)state;
    struct rt_random random = {3};
    uint32_t changes = 0, changes_unaware = 0;
    for (unsigned trial = 0; trial < 40; trial++) {
        uint32_t racks = 20 + rt_random_below(&random, 120);
        unsigned k = 2 + trial % 4;
        struct rt_tree *current = random_tree(&random, racks, k);
        struct rt_demand *demand = random_demand(&random, racks, 1 + trial % 8, 1U << trial % 30);
        struct rt_tree *aware = dp_tree(demand, k, current), *unaware = dp_tree(demand, k, NULL);
        assert_true(walked_tree_cost(aware, demand) == walked_tree_cost(unaware, demand));
        changes += rt_tree_changes(current, aware);
        changes_unaware += rt_tree_changes(current, unaware);
        rt_tree_free(aware);
        rt_tree_free(unaware);
        rt_tree_free(current);
        rt_demand_free(demand);
    }
    assert_true(changes * 3 < changes_unaware);
}

static void new_idle_racks_remove_no_link(void **state)
{
    (void)state;
    struct rt_demand *before = empty_demand(40), *after = empty_demand(55);
    struct rt_tree *current =
        checked_build(before, (struct rt_build_options){.algorithm = RT_FULL, .k = 3}, NULL);
    struct rt_tree *tree = dp_tree(after, 3, current);
    assert_int_equal(rt_tree_changes(current, tree), 15);
    rt_tree_free(tree);
    rt_tree_free(current);
    rt_demand_free(before);
    rt_demand_free(after);
}

/* checked_build fails if the current tree comes back. */
static void a_current_tree_of_another_kind_is_not_kept(void **state)
{
    (void)state;
    struct rt_demand *demand = empty_demand(4);
    struct rt_tree *star;
    assert_int_equal(rt_tree_new(4, 3, (uint32_t[]){RT_NONE, 0, 0, 0}, NULL, &star), RT_OK);
    rt_tree_free(dp_tree(demand, 2, star));
    struct rt_build_options options = {.k = 3, .routing_based = true, .current = star};
    rt_tree_free(checked_build(demand, options, NULL));
    struct rt_tree *roomier = dp_tree(demand, 5, star);
    assert_int_equal(rt_tree_changes(star, roomier), 0);
    rt_tree_free(roomier);
    rt_tree_free(star);
    rt_demand_free(demand);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_traffic_gives_the_lowest_tree),
        cmocka_unit_test(idle_racks_stay_shallow),
        cmocka_unit_test(a_chain_is_built_when_the_traffic_asks_for_it),
        cmocka_unit_test(an_optimal_current_tree_is_kept_whole),
        cmocka_unit_test(ties_keep_more_links_and_cost_nothing),
        cmocka_unit_test(new_idle_racks_remove_no_link),
        cmocka_unit_test(a_current_tree_of_another_kind_is_not_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
