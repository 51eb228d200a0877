// SPDX-License-Identifier: MIT
/* Trees, forwarding, cost and changes, against plain walks. */
#include "optimizer/racktree.h"
#include "tests/support/brute_force.h"
#include "tests/support/demands.h"
#include "tests/support/suite.h"
#include "tests/support/tree_check.h"

#include <math.h>
#include <stdlib.h>

enum { RACKS = 6, LARGE = 300 };

struct census {
    unsigned k, accepted;
};

static void count_tree(const uint32_t *parents, void *context)
{
    struct census *census = context;
    struct rt_tree *tree;
    assert_int_equal(rt_tree_new(RACKS, census->k, parents, NULL, &tree), RT_OK);
    rt_tree_free(tree);
    census->accepted++;
}

static void accepts_exactly_the_search_trees(void **state)
{
    (void)state;
    for (unsigned k = 2; k <= 4; k++) {
        struct census census = {.k = k};
        each_search_tree(RACKS, k, false, count_tree, &census);
        unsigned accepted = 0;
        for (unsigned code = 0; code < (unsigned)pow(RACKS + 1, RACKS); code++) {
            uint32_t parents[RACKS];
            for (unsigned rack = 0, rest = code; rack < RACKS; rack++, rest /= RACKS + 1)
                parents[rack] = rest % (RACKS + 1) - 1;
            struct rt_tree *tree = NULL;
            accepted += rt_tree_new(RACKS, k, parents, NULL, &tree) == RT_OK;
            rt_tree_free(tree);
        }
        assert_int_equal(accepted, census.accepted);
    }
}

static rt_status status_of(const uint32_t parents[4], const uint32_t *identifiers)
{
    struct rt_tree *tree = NULL;
    rt_status status = rt_tree_new(4, 2, parents, identifiers, &tree);
    rt_tree_free(tree);
    return status;
}

static void names_what_is_wrong(void **state)
{
    (void)state;
    assert_int_equal(status_of((uint32_t[]){RT_NONE, 0, 3, 2}, NULL), RT_NOT_A_TREE);
    assert_int_equal(status_of((uint32_t[]){RT_NONE, 0, RT_NONE, 2}, NULL), RT_NOT_A_TREE);
    assert_int_equal(status_of((uint32_t[]){RT_NONE, 0, 0, 0}, NULL), RT_TOO_MANY_CHILDREN);
    const uint32_t crossed[] = {RT_NONE, 0, 0, 1};
    assert_int_equal(status_of(crossed, NULL), RT_NOT_A_SEARCH_TREE);
    assert_int_equal(status_of(crossed, (uint32_t[]){1, 2, 4, 3}), RT_OK);
    assert_int_equal(status_of(crossed, (uint32_t[]){1, 2, 4, 4}), RT_INVALID);
    assert_int_equal(status_of(crossed, (uint32_t[]){0, 1, 3, 2}), RT_INVALID);
}

/* A small `reach` makes it deep. */
static struct rt_tree *random_tree(struct rt_random *random, uint32_t racks, unsigned k,
                                   uint32_t reach)
{
    uint32_t parents[LARGE] = {RT_NONE}, children[LARGE] = {0};
    for (uint32_t rack = 1; rack < racks; rack++) {
        do
            parents[rack] = rack - 1 - rt_random_below(random, rack < reach ? rack : reach);
        while (children[parents[rack]] == k);
        children[parents[rack]]++;
    }
    struct rt_tree *tree = NULL;
    assert_int_equal(rt_tree_new_numbered(racks, k, parents, &tree), RT_OK);
    assert_null(tree_fault(tree, racks, k, false));
    return tree;
}

static void cost_and_loads_match_forwarding(void **state)
{
    (void)state;
    struct rt_random random = {1};
    for (unsigned round = 0; round < 60; round++) {
        uint32_t racks = 2 + rt_random_below(&random, LARGE - 1);
        struct rt_tree *tree = random_tree(&random, racks, 2 + round % 5, round % 2 ? 3 : LARGE);
        struct rt_demand *demand = random_demand(&random, racks, 200, UINT64_MAX / 2);
        rt_weight loads[LARGE], walked[LARGE] = {0};
        size_t count;
        const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
        for (size_t i = 0; i < count; i++) {
            uint32_t hops = 0;
            for (uint32_t at = pairs[i].a, next; at != pairs[i].b; at = next, hops++) {
                next = rt_tree_next_hop(tree, at, pairs[i].b);
                assert_true(hops < racks && rt_tree_linked(tree, at, next));
                walked[rt_tree_parent(tree, at) == next ? at : next] += pairs[i].weight;
            }
            assert_int_equal(rt_tree_hops(tree, pairs[i].a, pairs[i].b), hops);
        }
        rt_tree_loads(tree, demand, loads);
        for (uint32_t rack = 0; rack < racks; rack++)
            assert_true(loads[rack] == walked[rack]);
        assert_true(rt_tree_cost(tree, demand) == walked_tree_cost(tree, demand));
        rt_demand_free(demand);
        rt_tree_free(tree);
    }
}

static void changes_ignore_direction_and_count_new_racks(void **state)
{
    (void)state;
    struct rt_tree *chain, *reversed, *fork, *copy;
    assert_int_equal(rt_tree_new(3, 2, (uint32_t[]){RT_NONE, 0, 1}, NULL, &chain), RT_OK);
    assert_int_equal(rt_tree_new(3, 2, (uint32_t[]){1, 2, RT_NONE}, NULL, &reversed), RT_OK);
    assert_int_equal(rt_tree_new(4, 2, (uint32_t[]){RT_NONE, 0, 0, 2}, NULL, &fork), RT_OK);
    assert_int_equal(rt_tree_copy(fork, &copy), RT_OK);
    rt_tree_free(fork);
    assert_int_equal(rt_tree_changes(chain, reversed), 0);
    assert_int_equal(rt_tree_changes(chain, copy), 3);
    assert_int_equal(rt_tree_next_hop(copy, 0, 3), 2);
    rt_tree_free(chain);
    rt_tree_free(reversed);
    rt_tree_free(copy);
}

static void demand_sums_both_directions_and_refuses_nonsense(void **state)
{
    (void)state;
    struct rt_demand *demand = empty_demand(3);
    assert_int_equal(rt_demand_add(demand, 2, 0, 5), RT_OK);
    assert_int_equal(rt_demand_add(demand, 0, 2, 0.5), RT_OK);
    assert_int_equal(rt_demand_add(demand, 1, 1, 9), RT_OK);
    assert_int_equal(rt_demand_add(demand, 0, 3, 1), RT_INVALID);
    assert_int_equal(rt_demand_add(demand, 0, 1, -1), RT_INVALID);
    assert_int_equal(rt_demand_add(demand, 0, 1, NAN), RT_INVALID);
    assert_int_equal(rt_demand_add(demand, 0, 1, INFINITY), RT_INVALID);
    size_t count;
    const struct rt_pair *pair = rt_demand_pairs(demand, &count);
    assert_true(count == 1 && pair->a == 0 && pair->b == 2 && pair->weight == 5.5);
    assert_true(rt_demand_total(demand) == 5.5);
    rt_demand_free(demand);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(accepts_exactly_the_search_trees),
        cmocka_unit_test(names_what_is_wrong),
        cmocka_unit_test(cost_and_loads_match_forwarding),
        cmocka_unit_test(changes_ignore_direction_and_count_new_racks),
        cmocka_unit_test(demand_sums_both_directions_and_refuses_nonsense),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
