// SPDX-License-Identifier: MIT
/* rt_build's contract: its arguments, limits, progress and report. */
#include "tests/support/building.h"

static rt_status try_build(uint32_t racks, struct rt_build_options options,
                           struct rt_build_report *report)
{
    struct rt_demand *demand = empty_demand(racks);
    struct rt_tree *tree = NULL;
    options.size = sizeof options;
    rt_status status = rt_build(demand, &options, &tree, report);
    assert_int_equal(tree != NULL, status == RT_OK);
    rt_tree_free(tree);
    rt_demand_free(demand);
    return status;
}

static void names_every_algorithm(void **state)
{
    (void)state;
    static const char *const names[] = {"dp", "uniform", "centroid", "full", "renumber"};
    for (enum rt_algorithm algorithm = RT_DP; algorithm <= RT_RENUMBER; algorithm++)
        assert_string_equal(rt_algorithm_name(algorithm), names[algorithm]);
    assert_null(rt_algorithm_name(RT_RENUMBER + 1));
}

static void builds_on_zero_one_and_two_racks(void **state)
{
    (void)state;
    for (uint32_t racks = 0; racks <= 2; racks++) {
        struct rt_demand *demand = all_to_all_demand(racks);
        for (enum rt_algorithm algorithm = RT_DP; rt_algorithm_name(algorithm); algorithm++) {
            struct rt_build_report report;
            struct rt_build_options options = {.algorithm = algorithm, .k = 2};
            assert_true(built_cost(demand, options, &report) == (racks == 2));
            assert_int_equal(report.optimality, RT_BEST_OF_ALL);
        }
        rt_demand_free(demand);
    }
}

static void refuses_options_outside_the_contract(void **state)
{
    (void)state;
    struct rt_tree *natural, *renumbered;
    assert_int_equal(rt_tree_new(2, 2, (uint32_t[]){RT_NONE, 0}, NULL, &natural), RT_OK);
    assert_int_equal(rt_tree_new(2, 2, (uint32_t[]){RT_NONE, 0}, (uint32_t[]){2, 1}, &renumbered),
                     RT_OK);
    const struct rt_build_options wrong[] = {
        {.k = 1},
        {.k = RT_MAX_K + 1},
        {.k = 2, .algorithm = RT_RENUMBER + 1},
        {.k = 2, .algorithm = RT_FULL, .routing_based = true},
        {.k = 2, .limit_changes = true},
        {.k = 2, .algorithm = RT_CENTROID, .limit_changes = true, .current = natural},
        {.k = 2, .time_limit = -1},
        {.k = 2, .time_limit = 1},
        {.k = 2, .current = renumbered},
    };
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        assert_int_equal(try_build(5, wrong[i], NULL), RT_INVALID);
    struct rt_build_options options = {.k = 2, .current = natural};
    assert_int_equal(try_build(1, options, NULL), RT_INVALID);
    assert_int_equal(try_build(5, options, &(struct rt_build_report){0}), RT_INVALID);
    assert_int_equal(try_build(5, options, NULL), RT_OK);
    rt_tree_free(natural);
    rt_tree_free(renumbered);
}

static void serves_older_and_newer_callers(void **state)
{
    (void)state;
    struct rt_demand *demand = all_to_all_demand(9);
    struct rt_tree *tree;
    /* What lies past `size` is not the caller's: it must be neither read nor written. */
    struct rt_build_options older = {offsetof(struct rt_build_options, routing_based), .k = 3,
                                     .memory_limit = 1};
    struct rt_build_report report = {offsetof(struct rt_build_report, weights_rounded),
                                     .memory_needed = 77};
    assert_int_equal(rt_build(demand, &older, &tree, &report), RT_OK);
    assert_int_equal(report.optimality, RT_BEST_OF_ALL);
    assert_int_equal(report.memory_needed, 77);
    rt_tree_free(tree);

    struct {
        struct rt_build_options known;
        uint64_t unknown;
    } newer = {{sizeof newer, .k = 3}, 1};
    assert_int_equal(rt_build(demand, &newer.known, &tree, NULL), RT_INVALID);
    newer.unknown = 0;
    assert_int_equal(rt_build(demand, &newer.known, &tree, NULL), RT_OK);
    rt_tree_free(tree);
    rt_demand_free(demand);
}

static void keeps_to_the_memory_limit(void **state)
{
    (void)state;
    for (enum rt_algorithm algorithm = RT_DP; algorithm <= RT_FULL; algorithm++) {
        struct rt_build_report report = {.size = sizeof report};
        struct rt_build_options options = {.algorithm = algorithm, .k = 4, .memory_limit = 100};
        assert_int_equal(try_build(200, options, &report), RT_TOO_LARGE);
        options.memory_limit = report.memory_needed - 1;
        assert_int_equal(try_build(200, options, &report), RT_TOO_LARGE);
        options.memory_limit++;
        assert_int_equal(try_build(200, options, &report), RT_OK);
    }
}

static void refuses_a_huge_dp_with_its_size(void **state)
{
    (void)state;
    struct rt_build_report report = {.size = sizeof report};
    struct rt_build_options options = {.k = 4, .memory_limit = 1 << 20};
    assert_int_equal(try_build(10000, options, &report), RT_TOO_LARGE);
    assert_in_range(report.memory_needed, 800000000, 900000000);
    assert_int_equal(try_build(UINT32_MAX - 1, options, &report), RT_TOO_LARGE);
    assert_int_equal(report.memory_needed, UINT64_MAX);
    options.memory_limit = 0;
    assert_int_equal(try_build(UINT32_MAX - 1, options, &report), RT_NO_MEMORY);
}

struct watcher {
    double last, stop_at;
    unsigned calls, backwards, after_stop;
};

static bool watch(void *context, double done)
{
    struct watcher *watcher = context;
    watcher->calls++;
    watcher->backwards += done < watcher->last;
    watcher->after_stop += watcher->last >= watcher->stop_at;
    watcher->last = done;
    return done < watcher->stop_at;
}

static void reports_progress_and_stops_when_told(void **state)
{
    (void)state;
    for (unsigned trial = 0; trial < 8; trial++) {
        struct watcher watcher = {.stop_at = trial & 1 ? 0.3 : 2};
        struct rt_build_options options = {.algorithm = trial & 2 ? RT_UNIFORM : RT_DP,
                                           .k = 2,
                                           .threads = trial & 4 ? 3 : 1,
                                           .progress = watch,
                                           .context = &watcher};
        assert_int_equal(try_build(1300, options, NULL), trial & 1 ? RT_CANCELLED : RT_OK);
        assert_true(watcher.calls > 1 && watcher.last <= 1);
        assert_int_equal(watcher.backwards + watcher.after_stop, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_every_algorithm),
        cmocka_unit_test(builds_on_zero_one_and_two_racks),
        cmocka_unit_test(refuses_options_outside_the_contract),
        cmocka_unit_test(serves_older_and_newer_callers),
        cmocka_unit_test(keeps_to_the_memory_limit),
        cmocka_unit_test(refuses_a_huge_dp_with_its_size),
        cmocka_unit_test(reports_progress_and_stops_when_told),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
