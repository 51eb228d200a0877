// SPDX-License-Identifier: MIT
/* Racks that leave a wiring. */
#include "optimizer/wiring/relabel.h"
#include "tests/support/demands.h"
#include "tests/support/suite.h"
#include "tests/support/tree_check.h"

#include <stdlib.h>

static struct rt_wiring *shuffled_tree(struct rt_random *random, uint32_t racks,
                                       const struct rt_build_options *build)
{
    struct rt_demand *demand = varied_demand(random, racks);
    struct rt_tree *tree;
    struct rt_wiring *in_order, *shuffled;
    assert_int_equal(rt_build(demand, build, &tree, NULL), RT_OK);
    assert_int_equal(rt_wiring_new(tree, NULL, 0, &in_order), RT_OK);
    uint32_t labels[racks];
    for (uint32_t rack = 0; rack < racks; rack++) {
        uint32_t other = rt_random_below(random, rack + 1);
        labels[rack] = other < rack ? labels[other] : rack;
        labels[other] = rack;
    }
    assert_int_equal(rt_wiring_relabel(in_order, labels, &shuffled), RT_OK);
    rt_wiring_free(in_order);
    rt_tree_free(tree);
    rt_demand_free(demand);
    return shuffled;
}

static void test_the_rest_is_a_search_tree_in_the_same_order(void **state)
{
    (void)state;
    struct rt_random random = {1};
    for (unsigned round = 0; round < 600; round++) {
        struct rt_build_options build = {
            .size = sizeof build, .k = 2 + round % 3, .threads = 1, .routing_based = round % 2};
        uint32_t racks = 2 + rt_random_below(&random, 30), leaving[40], *labels, staying;
        size_t count = round % 5 ? 1 : 1 + rt_random_below(&random, 40);
        for (size_t i = 0; i < count; i++)
            leaving[i] = rt_random_below(&random, racks);
        struct rt_wiring *wiring = shuffled_tree(&random, racks, &build), *rest;
        assert_int_equal(rt_wiring_without(wiring, leaving, count, &build, &rest), RT_OK);
        assert_int_equal(rt_labels_without(racks, leaving, count, &labels, &staying), RT_OK);

        const struct rt_tree *before = rt_wiring_tree(wiring), *after = rt_wiring_tree(rest);
        assert_null(tree_fault(after, staying, build.k, build.routing_based));
        for (uint32_t identifier = 1, next = 1; identifier <= racks; identifier++) {
            uint32_t label = labels[rt_tree_rack(before, identifier)];
            if (label != RT_NONE)
                assert_int_equal(rt_tree_identifier(after, label), next++);
        }
        /* A leaf takes only its own link with it. */
        uint32_t links;
        rt_wiring_neighbours(wiring, leaving[0], &links);
        for (uint32_t rack = 0; count == 1 && links == 1 && rack < racks; rack++) {
            uint32_t parent = rt_tree_parent(before, rack);
            if (rack != leaving[0] && parent != leaving[0] && parent != RT_NONE)
                assert_true(rt_tree_linked(after, labels[rack], labels[parent]));
        }
        free(labels);
        rt_wiring_free(rest);
        rt_wiring_free(wiring);
    }
}

static void test_shortcuts_that_hold_the_rest_together_need_no_new_link(void **state)
{
    (void)state;
    struct rt_link ring[8];
    for (uint32_t rack = 0; rack < 8; rack++)
        ring[rack] = (struct rt_link){rack, (rack + 1) % 8};
    struct rt_build_options build = {.size = sizeof build, .algorithm = RT_RENUMBER};
    struct rt_wiring *wiring, *rest;
    assert_int_equal(rt_wiring_from_links(8, 2, ring, 8, &wiring, NULL), RT_OK);
    assert_int_equal(rt_wiring_without(wiring, (uint32_t[]){8}, 1, &build, &rest), RT_INVALID);

    size_t links;
    assert_int_equal(rt_wiring_without(wiring, (uint32_t[]){3}, 1, &build, &rest), RT_OK);
    rt_wiring_links(rest, &links);
    assert_int_equal(links, 6);
    assert_int_equal(rt_wiring_links_between(rest, 0, 6), 1);
    rt_wiring_free(rest);

    assert_int_equal(rt_wiring_without(wiring, (uint32_t[]){1, 5}, 2, &build, &rest), RT_OK);
    assert_int_equal(rt_wiring_racks(rest), 6);
    rt_wiring_free(rest);
    rt_wiring_free(wiring);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_the_rest_is_a_search_tree_in_the_same_order),
        cmocka_unit_test(test_shortcuts_that_hold_the_rest_together_need_no_new_link),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
