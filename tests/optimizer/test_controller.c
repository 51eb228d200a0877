// SPDX-License-Identifier: MIT
/* The controller's contract, whatever its policy decides. */
#include "optimizer/controller/join.h"
#include "optimizer/racktree.h"
#include "tests/support/demands.h"
#include "tests/support/suite.h"
#include "tests/support/traffic_patterns.h"
#include "tests/support/tree_check.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static struct rt_controller *new_controller(struct rt_controller_options options,
                                            struct rt_build_options build)
{
    build.size = sizeof build;
    build.threads = 1;
    options.size = sizeof options;
    options.build = &build;
    struct rt_controller *controller = NULL;
    assert_int_equal(rt_controller_new(&options, &controller), RT_OK);
    return controller;
}

static struct rt_controller *plain_controller(enum rt_policy policy, unsigned k)
{
    return new_controller((struct rt_controller_options){.policy = policy},
                          (struct rt_build_options){.k = k});
}

static struct rt_decision decide(struct rt_controller *controller, const struct rt_demand *window)
{
    struct rt_decision decision = {.size = sizeof decision};
    assert_int_equal(rt_controller_decide(controller, window, &decision), RT_OK);
    return decision;
}

struct snapshot {
    void *bytes;
    size_t size;
};

static struct snapshot snapshot_of(const struct rt_controller *controller)
{
    struct snapshot snapshot;
    assert_int_equal(rt_controller_save(controller, &snapshot.bytes, &snapshot.size), RT_OK);
    return snapshot;
}

static void assert_same_and_free(struct snapshot one, struct snapshot other)
{
    assert_int_equal(one.size, other.size);
    assert_memory_equal(one.bytes, other.bytes, one.size);
    free(one.bytes);
    free(other.bytes);
}

static rt_status load(struct snapshot snapshot, enum rt_policy policy, unsigned k,
                      struct rt_controller **controller)
{
    struct rt_build_options build = {.size = sizeof build, .k = k, .threads = 1};
    struct rt_controller_options options = {
        .size = sizeof options, .policy = policy, .build = &build};
    return rt_controller_load(&options, snapshot.bytes, snapshot.size, controller);
}

/* Racks appear, some windows are empty, and the pattern shifts every five. */
static struct rt_demand *eventful_window(uint64_t seed, uint32_t index)
{
    struct rt_random of_phase = {seed * 100 + index / 5}, of_window = {seed * 1000 + index};
    uint32_t racks = 6 + index / 3;
    if (index % 7 == 3)
        return empty_demand(racks);
    struct pattern pattern = pattern_new(&of_phase, PATTERN_HOT_PAIRS, racks);
    struct rt_demand *window = pattern_window(&pattern, &of_window, 400, seed % 2);
    pattern_free(&pattern);
    return window;
}

static void test_joined_racks_change_no_link_or_identifier(void **state)
{
    (void)state;
    struct rt_random random = {1};
    for (unsigned round = 0; round < 200; round++) {
        unsigned k = 2 + rt_random_below(&random, 4);
        uint32_t old = 2 + rt_random_below(&random, 20), added = rt_random_below(&random, 70);
        struct rt_demand *demand = varied_demand(&random, old);
        struct rt_build_options build = {
            .size = sizeof build, .k = k, .threads = 1, .routing_based = round % 2};
        struct rt_tree *tree;
        struct rt_wiring *wiring;
        assert_int_equal(rt_build(demand, &build, &tree, NULL), RT_OK);
        assert_int_equal(rt_join_racks(tree, old + added, k, &wiring), RT_OK);
        const struct rt_tree *joined = rt_wiring_tree(wiring);
        assert_null(tree_fault(joined, old + added, k, build.routing_based));
        assert_true(keeps_identifiers(joined));
        assert_int_equal(rt_tree_changes(tree, joined), added);
        assert_true(tree_height(joined) <= tree_height(tree) + 2 + log2(added + 1));
        rt_wiring_free(wiring);
        rt_tree_free(tree);
        rt_demand_free(demand);
    }
}

static void check_offers(enum rt_policy policy, struct rt_build_options build, uint64_t seed)
{
    struct rt_controller *controller =
        new_controller((struct rt_controller_options){.policy = policy}, build);
    unsigned paid = 0;
    for (uint32_t index = 0; index < 25; index++) {
        struct rt_demand *window = eventful_window(seed, index);
        struct rt_decision decision = decide(controller, window);
        const struct rt_tree *tree = rt_controller_tree(controller);
        uint32_t racks = rt_demand_racks(window);
        if (rt_tree_racks(tree) == racks)
            assert_true(decision.cost == walked_tree_cost(tree, window));
        else
            assert_non_null(decision.offer);
        if (decision.offer) {
            assert_null(tree_fault(decision.offer, racks, build.k, build.routing_based));
            assert_true(build.algorithm == RT_RENUMBER || keeps_identifiers(decision.offer));
            assert_int_equal(decision.changes, rt_tree_changes(tree, decision.offer));
            assert_in_range(decision.changes, 1,
                            build.limit_changes ? build.max_changes : 2 * racks);
            assert_true(decision.verdict != RT_CHANGE_PAID || decision.credit >= decision.price);
            paid += decision.verdict == RT_CHANGE_PAID;
        }
        assert_int_equal(rt_controller_accept(controller), decision.offer ? RT_OK : RT_INVALID);
        rt_demand_free(window);
    }
    assert_true(paid > 0);
    rt_controller_free(controller);
}

static void test_offers_are_valid_and_truly_counted(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 4; seed++) {
        enum rt_policy policy = seed < 2 ? RT_PAYBACK : RT_THRESHOLD;
        check_offers(policy, (struct rt_build_options){.k = 2}, seed);
        check_offers(policy, (struct rt_build_options){.k = 3}, seed);
    }
    check_offers(RT_PAYBACK, (struct rt_build_options){.k = 2, .algorithm = RT_RENUMBER}, 1);
    check_offers(RT_PAYBACK,
                 (struct rt_build_options){.k = 3, .limit_changes = true, .max_changes = 5}, 1);
}

static void test_a_reloaded_controller_goes_on_alike(void **state)
{
    (void)state;
    for (enum rt_policy policy = RT_PAYBACK; rt_policy_name(policy); policy++) {
        struct rt_controller *unbroken = plain_controller(policy, 3),
                             *broken = plain_controller(policy, 3);
        for (uint32_t index = 0; index < 40; index++) {
            struct snapshot saved = snapshot_of(broken);
            rt_controller_free(broken);
            assert_int_equal(load(saved, policy, 3, &broken), RT_OK);
            free(saved.bytes);

            struct rt_demand *window = eventful_window(5, index);
            assert_int_equal(decide(unbroken, window).verdict, decide(broken, window).verdict);
            if (index % 4 != 0)
                assert_int_equal(rt_controller_accept(unbroken), rt_controller_accept(broken));
            assert_same_and_free(snapshot_of(unbroken), snapshot_of(broken));
            rt_demand_free(window);
        }
        rt_controller_free(unbroken);
        rt_controller_free(broken);
    }
}

static void test_damaged_bytes_are_refused_or_harmless(void **state)
{
    (void)state;
    struct rt_controller *controller = plain_controller(RT_PAYBACK, 2), *loaded;
    struct rt_demand *window = eventful_window(0, 0);
    decide(controller, window);
    struct snapshot saved = snapshot_of(controller);
    assert_int_equal(load(saved, RT_PAYBACK, 3, &loaded), RT_INVALID);
    for (size_t size = 0; size < saved.size; size++)
        assert_int_equal(load((struct snapshot){saved.bytes, size}, RT_PAYBACK, 2, &loaded),
                         RT_INVALID);

    for (size_t at = 0; at < saved.size; at++) {
        ((uint8_t *)saved.bytes)[at] ^= 0x81;
        rt_status status = load(saved, RT_PAYBACK, 2, &loaded);
        assert_true(status == RT_OK || status == RT_INVALID);
        if (status == RT_OK) {
            struct rt_decision decision = {.size = sizeof decision};
            status = rt_controller_decide(loaded, window, &decision);
            assert_true(status == RT_OK || status == RT_INVALID);
            rt_controller_free(loaded);
        }
        ((uint8_t *)saved.bytes)[at] ^= 0x81;
    }
    free(saved.bytes);
    rt_demand_free(window);
    rt_controller_free(controller);
}

static bool go_on_unless(void *cancelled, double done)
{
    (void)done;
    return !*(bool *)cancelled;
}

static void test_a_failed_window_leaves_no_trace(void **state)
{
    (void)state;
    bool cancelled = false;
    struct rt_controller *controller = new_controller(
        (struct rt_controller_options){0},
        (struct rt_build_options){
            .k = 2, .progress = go_on_unless, .context = &cancelled, .memory_limit = 16 << 20});
    struct rt_random random = {3};
    struct rt_demand *small = random_demand(&random, 10, 50, 9), *fewer = empty_demand(9);
    struct rt_demand *larger = random_demand(&random, 300, 900, 9),
                     *huge = random_demand(&random, 5000, 900, 9);
    decide(controller, small);
    struct snapshot before = snapshot_of(controller);

    struct rt_decision decision = {.size = sizeof decision};
    assert_int_equal(rt_controller_decide(controller, fewer, &decision), RT_INVALID);
    assert_int_equal(rt_controller_decide(controller, huge, &decision), RT_TOO_LARGE);
    assert_true(decision.memory_needed > 16 << 20);
    cancelled = true;
    assert_int_equal(rt_controller_decide(controller, larger, &decision), RT_CANCELLED);
    assert_same_and_free(before, snapshot_of(controller));

    rt_controller_free(controller);
    rt_demand_free(small);
    rt_demand_free(fewer);
    rt_demand_free(larger);
    rt_demand_free(huge);
}

static void test_held_windows_offer_nothing_and_are_learned(void **state)
{
    (void)state;
    struct rt_controller *controller = plain_controller(RT_PAYBACK, 2);
    struct rt_demand *window = empty_demand(20), *mean;
    assert_int_equal(rt_demand_add(window, 0, 19, 1000), RT_OK);
    for (int i = 0; i < 5; i++) {
        struct rt_decision decision = {.size = sizeof decision};
        assert_int_equal(rt_controller_hold(controller, window, &decision), RT_OK);
        assert_int_equal(decision.verdict, RT_KEEP_HELD);
        assert_null(decision.offer);
        assert_true(decision.cost == walked_tree_cost(rt_controller_tree(controller), window));
    }
    assert_int_equal(rt_controller_demand(controller, 20, &mean), RT_OK);
    assert_true(rt_demand_total(mean) == 5000);
    rt_demand_free(mean);
    rt_demand_free(window);
    rt_controller_free(controller);
}

static void test_threshold_rebuilds_just_when_the_cost_reaches_alpha(void **state)
{
    (void)state;
    enum { ALPHA = 2500 };
    struct rt_controller *controller = new_controller(
        (struct rt_controller_options){.policy = RT_THRESHOLD, .alpha_given = true, .alpha = ALPHA},
        (struct rt_build_options){.k = 2});
    rt_weight spent = 0;
    unsigned rebuilds = 0;
    for (uint32_t index = 0; index < 40; index++) {
        struct rt_demand *window = eventful_window(2, index);
        struct rt_decision decision = decide(controller, window);
        spent += decision.cost;
        bool rebuilt = decision.verdict == RT_CHANGE_PAID || decision.verdict == RT_KEEP_BEST;
        assert_int_equal(rebuilt, spent >= ALPHA);
        spent = rebuilt ? 0 : spent;
        rebuilds += rebuilt;
        rt_controller_accept(controller);
        rt_demand_free(window);
    }
    assert_true(rebuilds >= 5);
    rt_controller_free(controller);
}

static void test_bad_options_are_refused(void **state)
{
    (void)state;
    struct rt_build_options good = {.size = sizeof good, .k = 2},
                            bad = {.size = sizeof bad, .k = 1};
    const struct rt_controller_options cases[] = {
        {.build = NULL},
        {.build = &bad},
        {.build = &good, .policy = 2},
        {.build = &good, .alpha_given = true, .alpha = -1},
        {.build = &good, .link_cost_given = true, .link_cost = NAN},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct rt_controller_options options = cases[i];
        struct rt_controller *controller = NULL;
        options.size = sizeof options;
        assert_int_equal(rt_controller_new(&options, &controller), RT_INVALID);
        assert_null(controller);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_joined_racks_change_no_link_or_identifier),
        cmocka_unit_test(test_offers_are_valid_and_truly_counted),
        cmocka_unit_test(test_a_reloaded_controller_goes_on_alike),
        cmocka_unit_test(test_damaged_bytes_are_refused_or_harmless),
        cmocka_unit_test(test_a_failed_window_leaves_no_trace),
        cmocka_unit_test(test_held_windows_offer_nothing_and_are_learned),
        cmocka_unit_test(test_threshold_rebuilds_just_when_the_cost_reaches_alpha),
        cmocka_unit_test(test_bad_options_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
