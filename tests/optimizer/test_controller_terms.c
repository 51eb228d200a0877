// SPDX-License-Identifier: MIT
/* The controller with shortcuts, ports, kept links and racks that leave. */
#include "optimizer/racktree.h"
#include "tests/support/demands.h"
#include "tests/support/suite.h"
#include "tests/support/traffic_patterns.h"
#include "tests/support/tree_check.h"

#include <stdlib.h>

enum { K = 3, MOST_RACKS = 16 };

struct run {
    struct rt_build_options build;
    struct rt_wiring_options wiring;
    struct rt_controller_options options;
    struct rt_controller *controller;
};

static void begin(struct run *run, enum rt_algorithm algorithm, bool shortcuts,
                  enum rt_objective objective)
{
    *run = (struct run){
        .build = {.size = sizeof run->build, .algorithm = algorithm, .k = K, .threads = 1},
        .wiring = {.size = sizeof run->wiring,
                   .shortcuts = shortcuts,
                   .objective = objective,
                   .effort = 0.02},
        .options = {.size = sizeof run->options, .build = &run->build, .wiring = &run->wiring},
    };
    assert_int_equal(rt_controller_new(&run->options, &run->controller), RT_OK);
}

static void restart(struct run *run)
{
    void *bytes;
    size_t size;
    assert_int_equal(rt_controller_save(run->controller, &bytes, &size), RT_OK);
    rt_controller_free(run->controller);
    assert_int_equal(rt_controller_load(&run->options, bytes, size, &run->controller), RT_OK);
    free(bytes);
}

static struct rt_decision take(struct run *run, const struct rt_demand *window,
                               struct rt_window_terms terms)
{
    struct rt_decision decision = {.size = sizeof decision};
    terms.size = sizeof terms;
    assert_int_equal(rt_controller_take(run->controller, window, &terms, &decision, NULL), RT_OK);
    return decision;
}

static struct rt_demand *window_of_phase(uint64_t phase, uint32_t racks, uint64_t index)
{
    struct pattern pattern = pattern_new(&(struct rt_random){phase}, PATTERN_PARTNERS, racks);
    struct rt_demand *window = pattern_window(&pattern, &(struct rt_random){index}, 2000, false);
    pattern_free(&pattern);
    return window;
}

static void check_terms(const struct rt_wiring *wiring, const struct rt_window_terms *terms)
{
    for (uint32_t rack = 0, links; rack < rt_wiring_racks(wiring); rack++) {
        rt_wiring_neighbours(wiring, rack, &links);
        assert_in_range(links, 1, terms->ports[rack]);
    }
    for (size_t i = 0; i < terms->keep_count; i++)
        assert_true(rt_wiring_links_between(wiring, terms->keep[i].a, terms->keep[i].b) > 0);
}

/* Racks appear, the pattern shifts, a link comes to be kept, and a rack leaves. */
static void check_eventful_run(enum rt_algorithm algorithm, enum rt_objective objective)
{
    struct run run, broken;
    begin(&run, algorithm, true, objective);
    begin(&broken, algorithm, true, objective);
    uint32_t ports[MOST_RACKS], seen = 0;
    for (uint32_t rack = 0; rack < MOST_RACKS; rack++)
        ports[rack] = rack == 2 ? K + 3 : K + 1;
    for (uint32_t index = 0; index < 16; index++) {
        struct rt_demand *window =
            window_of_phase(index / 7, index < 4 || index > 14 ? 11 : 12, index);
        struct rt_window_terms terms = {.ports = ports,
                                        .keep = &(struct rt_link){2, 7},
                                        .keep_count = index >= 5,
                                        .leaving = &(uint32_t){9},
                                        .leaving_count = index == 14};
        struct rt_decision decision = take(&run, window, terms);
        restart(&broken);
        assert_int_equal(take(&broken, window, terms).verdict, decision.verdict);
        seen |= 1U << decision.verdict;
        assert_int_equal(rt_controller_accept(run.controller),
                         rt_controller_accept(broken.controller));
        const struct rt_wiring *wiring = rt_controller_wiring(run.controller);
        assert_int_equal(rt_wiring_changes(wiring, rt_controller_wiring(broken.controller)), 0);
        assert_int_equal(rt_wiring_racks(wiring), rt_demand_racks(window) - terms.leaving_count);
        assert_true(algorithm == RT_RENUMBER || keeps_identifiers(rt_wiring_tree(wiring)));
        check_terms(wiring, &terms);
        size_t shortcuts;
        rt_wiring_shortcuts(wiring, &shortcuts);
        assert_true(shortcuts > 5);
        rt_demand_free(window);
    }
    uint32_t expected = 1U << RT_CHANGE_FIRST | 1U << RT_CHANGE_PAID | 1U << RT_CHANGE_RETIRED;
    assert_int_equal(seen & expected, expected);
    rt_controller_free(run.controller);
    rt_controller_free(broken.controller);
}

static void test_wirings_obey_the_terms_and_outlive_restarts(void **state)
{
    (void)state;
    check_eventful_run(RT_DP, RT_HOPS);
    check_eventful_run(RT_RENUMBER, RT_HOPS);
    check_eventful_run(RT_RENUMBER, RT_LOAD);
}

static void test_a_failure_names_the_rack_by_its_own_number(void **state)
{
    (void)state;
    struct run run;
    begin(&run, RT_RENUMBER, true, RT_HOPS);
    struct rt_demand *window = window_of_phase(1, 10, 1);
    take(&run, window, (struct rt_window_terms){0});
    assert_int_equal(rt_controller_accept(run.controller), RT_OK);
    const struct rt_link keep[] = {{6, 0}, {6, 1}, {6, 2}, {6, 3}, {6, 4}};
    struct rt_window_terms terms = {.size = sizeof terms, .keep = keep, .keep_count = 5};
    struct rt_decision decision = {.size = sizeof decision};
    struct rt_wiring_report report = {.size = sizeof report};
    assert_int_equal(rt_controller_take(run.controller, window, &terms, &decision, &report),
                     RT_CANNOT_KEEP);
    assert_int_equal(report.rack, 6);
    rt_demand_free(window);
    rt_controller_free(run.controller);
}

static void test_a_rack_leaves_only_once_the_offer_is_accepted(void **state)
{
    (void)state;
    struct run run;
    begin(&run, RT_DP, false, RT_HOPS);
    struct rt_demand *window = empty_demand(9), *recent;
    for (uint32_t rack = 0; rack < 9; rack++)
        assert_int_equal(rt_demand_add(window, 4, rack, 100), RT_OK);
    assert_int_equal(rt_demand_add(window, 5, 8, 7), RT_OK);
    struct rt_window_terms terms = {.leaving = &(uint32_t){4}, .leaving_count = 1};
    for (int i = 0; i < 2; i++) {
        struct rt_decision decision = take(&run, window, terms);
        assert_int_equal(decision.verdict, RT_CHANGE_RETIRED);
        assert_null(tree_fault(decision.offer, 8, K, false));
        assert_true(decision.offered_hops == rt_tree_hops(decision.offer, 4, 7));
        assert_int_equal(rt_controller_racks(run.controller), 9);
        assert_true(rt_controller_has_unapplied(run.controller));
    }
    for (int i = 0; i < 2; i++)
        assert_int_equal(rt_controller_accept(run.controller), RT_OK);
    assert_int_equal(rt_controller_racks(run.controller), 8);
    assert_false(rt_controller_has_unapplied(run.controller));

    size_t count;
    assert_int_equal(rt_controller_demand(run.controller, 8, &recent), RT_OK);
    const struct rt_pair *pair = rt_demand_pairs(recent, &count);
    assert_true(count == 1 && pair->a == 4 && pair->b == 7);
    assert_true(take(&run, recent, (struct rt_window_terms){0}).cost > 0);
    rt_demand_free(recent);
    rt_demand_free(window);
    rt_controller_free(run.controller);
}

static void test_one_new_heavy_pair_moves_few_links(void **state)
{
    (void)state;
    struct run run;
    begin(&run, RT_RENUMBER, false, RT_HOPS);
    uint32_t links = 0, far = 0;
    for (uint32_t index = 0; index < 16; index++) {
        struct rt_demand *window = window_of_phase(3, 24, index);
        const struct rt_tree *tree = rt_controller_tree(run.controller);
        for (uint32_t rack = 0; index == 5 && rack < 24; rack++)
            far = rt_tree_hops(tree, 0, rack) > rt_tree_hops(tree, 0, far) ? rack : far;
        assert_int_equal(rt_demand_add(window, 0, far, 500), RT_OK);
        struct rt_decision decision = take(&run, window, (struct rt_window_terms){0});
        if (decision.offer && index >= 5) {
            links += decision.changes;
            assert_true(decision.windows_to_pay >= 1 && decision.windows_to_pay <= 4);
        }
        rt_controller_accept(run.controller);
        rt_demand_free(window);
    }
    assert_in_range(links, 2, 6);
    assert_int_equal(rt_tree_hops(rt_controller_tree(run.controller), 0, far), 1);
    rt_controller_free(run.controller);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_wirings_obey_the_terms_and_outlive_restarts),
        cmocka_unit_test(test_a_failure_names_the_rack_by_its_own_number),
        cmocka_unit_test(test_a_rack_leaves_only_once_the_offer_is_accepted),
        cmocka_unit_test(test_one_new_heavy_pair_moves_few_links),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
