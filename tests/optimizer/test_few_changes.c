// SPDX-License-Identifier: MIT
#include "tests/support/brute_force.h"
#include "tests/support/demands.h"
#include "tests/support/searches.h"
#include "tests/support/suite.h"
#include "tests/support/tree_check.h"

#include <stdlib.h>

enum kind { KEPT, ROUTING_BASED, RENUMBERED, KINDS };

static struct rt_build_options options_for(enum kind kind, unsigned k)
{
    return (struct rt_build_options){
        .size = sizeof(struct rt_build_options),
        .algorithm = kind == RENUMBERED ? RT_RENUMBER : RT_DP,
        .routing_based = kind == ROUTING_BASED,
        .k = k,
        .threads = 1,
    };
}

/* A tree of that kind, made for other traffic. */
static struct rt_tree *stale_tree(struct rt_random *random, enum kind kind, uint32_t racks,
                                  unsigned k)
{
    if (kind == RENUMBERED && racks > 0)
        return random_tree(random, racks, k, racks);
    struct rt_demand *demand = varied_demand(random, racks);
    struct rt_tree *tree = built_tree(demand, options_for(kind, k));
    rt_demand_free(demand);
    return tree;
}

/* The cost of a valid tree within `max_changes`, or -1 for RT_TOO_FEW_CHANGES. */
static rt_weight cost_within(const struct rt_demand *demand, struct rt_build_options options,
                             uint32_t max_changes)
{
    options.limit_changes = true;
    options.max_changes = max_changes;
    struct rt_tree *tree;
    rt_status status = rt_build(demand, &options, &tree, NULL);
    if (status == RT_TOO_FEW_CHANGES)
        return -1;
    assert_int_equal(status, RT_OK);
    assert_null(tree_fault(tree, rt_demand_racks(demand), options.k, options.routing_based));
    assert_true(options.algorithm == RT_RENUMBER || keeps_identifiers(tree));
    assert_in_range(rt_tree_changes(options.current, tree), 0, max_changes);
    rt_weight cost = walked_tree_cost(tree, demand);
    rt_tree_free(tree);
    return cost;
}

enum { SEEDS = 24, MAX_CHANGES = 9 };

struct census {
    const struct rt_demand *demand;
    const struct rt_tree *current;
    /* For each budget; -1 where no tree is within it. */
    rt_weight least[MAX_CHANGES + 1];
};

static void count_tree(const uint32_t *parents, void *context)
{
    struct census *census = context;
    uint32_t racks = rt_demand_racks(census->demand), known = rt_tree_racks(census->current);
    uint32_t changes = racks - 1 + (known > 0 ? known - 1 : 0);
    for (uint32_t rack = 0; rack < racks; rack++)
        if (parents[rack] != RT_NONE && rt_tree_linked(census->current, rack, parents[rack]))
            changes -= 2;
    rt_weight cost = changes <= MAX_CHANGES ? walked_cost(parents, census->demand) : 0;
    for (; changes <= MAX_CHANGES; changes++)
        if (census->least[changes] < 0 || cost < census->least[changes])
            census->least[changes] = cost;
}

static void compare_with_brute_force(uint64_t seed, uint32_t new_racks, unsigned wider)
{
    struct rt_random random = {seed};
    enum kind kind = seed % KINDS;
    uint32_t racks = (kind == RENUMBERED ? 5 : 6) + rt_random_below(&random, 3);
    struct rt_build_options options = options_for(kind, 2 + rt_random_below(&random, 2));
    struct rt_demand *demand = varied_demand(&random, racks);
    struct rt_tree *current = stale_tree(&random, wider && kind == ROUTING_BASED ? KEPT : kind,
                                         racks - new_racks, options.k + wider);
    struct census census = {demand, current, {0}};
    for (unsigned changes = 0; changes <= MAX_CHANGES; changes++)
        census.least[changes] = -1;
    if (kind == RENUMBERED)
        each_free_tree(racks, options.k, count_tree, &census);
    else
        each_search_tree(racks, options.k, options.routing_based, count_tree, &census);

    options.current = current;
    for (uint32_t changes = 0; changes <= MAX_CHANGES; changes += 1 + rt_random_below(&random, 2)) {
        rt_weight cost = cost_within(demand, options, changes);
        if (cost != census.least[changes])
            fail_msg("seed %d, %u changes: cost %.0f, not %.0f", (int)seed, changes, (double)cost,
                     (double)census.least[changes]);
    }
    rt_tree_free(current);
    rt_demand_free(demand);
}

static void finds_the_best_tree_within_each_budget(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS; seed++)
        compare_with_brute_force(seed, 0, 0);
}

static void counts_a_link_for_each_new_rack(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS / 2; seed++)
        compare_with_brute_force(seed, 1 + (uint32_t)seed % 5, 0);
}

static void mends_a_current_tree_of_another_kind(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS / 2; seed++)
        compare_with_brute_force(seed, seed % 2, 1 + (unsigned)seed % 5);
}

static void mends_a_large_tree_with_far_too_many_children(void **state)
{
    (void)state;
    for (enum kind kind = 0; kind < KINDS; kind++) {
        struct rt_random random = {kind};
        struct rt_demand *demand = clustered_demand(&random, 300, 900);
        struct rt_tree *current = built_tree(demand, options_for(KEPT, 20));
        struct rt_build_options options = options_for(kind, 2);
        struct fake_time time = {.tick = 1e-4};
        options.current = current;
        options.time_limit = 0.004;
        options.clock = fake_clock;
        options.context = &time;
        assert_true(cost_within(demand, options, 20) < 0);
        assert_true(cost_within(demand, options, 560) > 0);
        rt_tree_free(current);
        rt_demand_free(demand);
    }
}

static void no_changes_give_the_current_tree_and_many_the_unlimited(void **state)
{
    (void)state;
    for (enum kind kind = 0; kind < KINDS; kind++) {
        struct rt_random random = {kind};
        struct rt_demand *demand = clustered_demand(&random, 16, 60);
        struct rt_tree *current = stale_tree(&random, kind, 16, 2);
        struct rt_build_options options = options_for(kind, 2);
        options.current = current;
        struct rt_tree *unlimited = built_tree(demand, options), *tree;
        const uint32_t budgets[] = {0, 1, rt_tree_changes(current, unlimited), UINT32_MAX};
        options.limit_changes = true;
        for (unsigned i = 0; i < 4; i++) {
            struct rt_build_report report = {.size = sizeof report};
            options.max_changes = budgets[i];
            assert_int_equal(rt_build(demand, &options, &tree, &report), RT_OK);
            assert_true(are_identical(tree, i < 2 ? current : unlimited));
            assert_int_equal(report.optimality,
                             i < 2 || kind == RENUMBERED ? RT_UNPROVEN : RT_BEST_FOR_IDENTIFIERS);
            rt_tree_free(tree);
        }
        rt_tree_free(unlimited);
        rt_tree_free(current);
        rt_demand_free(demand);
    }
}

/* Traffic follows the current tree, but for five leaves that each talk to a leaf two away. */
static void finds_the_few_links_that_matter_among_thousands(void **state)
{
    (void)state;
    enum { RACKS = 4095 };
    struct rt_demand *demand = empty_demand(RACKS);
    struct rt_tree *current =
        built_tree(demand, (struct rt_build_options){.algorithm = RT_FULL, .k = 2});
    for (uint32_t rack = 0; rack < RACKS; rack++)
        if (rack % 800 == 400)
            rt_demand_add(demand, rack, rack - 2, 100);
        else if (rack != rt_tree_root(current))
            rt_demand_add(demand, rack, rt_tree_parent(current, rack), 1);
    for (enum kind kind = KEPT; kind < KINDS; kind += 2) {
        struct rt_build_options options = options_for(kind, 2);
        struct fake_time time = {.tick = 1e-4};
        options.current = current;
        options.time_limit = 0.015;
        options.clock = fake_clock;
        options.context = &time;
        options.memory_limit = 16 << 20;
        rt_weight before = walked_tree_cost(current, demand),
                  after = cost_within(demand, options, 10);
        assert_true(after < before);
        assert_true(kind != RENUMBERED || after == rt_demand_total(demand));
        assert_in_range(time.now / time.tick, 0, 155);
    }
    rt_tree_free(current);
    rt_demand_free(demand);
}

static void a_seed_gives_one_tree_for_any_threads(void **state)
{
    (void)state;
    for (enum kind kind = 0; kind < KINDS; kind++) {
        struct rt_random random = {kind};
        struct rt_demand *demand = clustered_demand(&random, 18, 100);
        struct rt_tree *current = stale_tree(&random, kind, 16, 3);
        struct rt_build_options options = options_for(kind, 3);
        options.current = current;
        options.limit_changes = true;
        options.max_changes = 6;
        assert_true(is_same_for_any_threads(demand, options));
        rt_tree_free(current);
        rt_demand_free(demand);
    }
}

static void handles_the_smallest_trees(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 36; seed++) {
        struct rt_random random = {seed};
        uint32_t racks = 1 + (uint32_t)seed / 12, known = (uint32_t)seed % 4 % (racks + 1);
        struct rt_demand *demand = varied_demand(&random, racks);
        struct rt_tree *current = stale_tree(&random, seed % KINDS, known, 2);
        struct rt_build_options options = options_for(seed % KINDS, 2);
        options.current = current;
        uint32_t needed = racks - (known > 0 ? known : 1);
        for (uint32_t changes = 0; changes < 4; changes++)
            assert_int_equal(cost_within(demand, options, changes) >= 0, changes >= needed);
        rt_tree_free(current);
        rt_demand_free(demand);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_the_best_tree_within_each_budget),
        cmocka_unit_test(counts_a_link_for_each_new_rack),
        cmocka_unit_test(mends_a_current_tree_of_another_kind),
        cmocka_unit_test(mends_a_large_tree_with_far_too_many_children),
        cmocka_unit_test(no_changes_give_the_current_tree_and_many_the_unlimited),
        cmocka_unit_test(finds_the_few_links_that_matter_among_thousands),
        cmocka_unit_test(a_seed_gives_one_tree_for_any_threads),
        cmocka_unit_test(handles_the_smallest_trees),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
