// SPDX-License-Identifier: MIT
/* Given wirings: the tree found in them, and their figures against the plain ones. */
#include "tests/support/demands.h"
#include "tests/support/plain_graph.h"
#include "tests/support/suite.h"
#include "tests/support/tree_check.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_LINKS = 3 * PLAIN_MAX_RACKS };

static struct rt_wiring *wiring_of(uint32_t racks, unsigned k, const struct rt_link *links,
                                   size_t count)
{
    struct rt_wiring *wiring;
    assert_int_equal(rt_wiring_from_links(racks, k, links, count, &wiring, NULL), RT_OK);
    return wiring;
}

/* A tree, bushy or stringy, and any number of other links, some of them parallel. */
static struct rt_wiring *any_wiring(struct rt_random *random, uint32_t racks)
{
    struct rt_link links[MAX_LINKS];
    uint32_t count = 0, reach = 1 + rt_random_below(random, racks);
    for (uint32_t rack = 1; rack < racks; rack++)
        links[count++] =
            (struct rt_link){rack, rack - 1 - rt_random_below(random, rack < reach ? rack : reach)};
    for (uint32_t extra = rt_random_below(random, 2 * racks - 1); extra > 0; extra--) {
        uint32_t a = rt_random_below(random, racks);
        uint32_t b = rt_random_below(random, racks);
        links[count] = (struct rt_link){a, b};
        count += a != b;
    }
    struct rt_wiring *wiring = wiring_of(racks, 0, links, count);
    struct plain_graph *given = plain_graph_new(racks, links, count),
                       *held = plain_graph_of(wiring);
    for (uint32_t rack = 0; rack < racks; rack++)
        assert_memory_equal(given->links[rack], held->links[rack], racks);
    free(given);
    free(held);
    return wiring;
}

static void assert_close(double found, double expected)
{
    if (!(fabs(found - expected) <= 1e-9 * (1 + fabs(expected))))
        fail_msg("%.17g is not %.17g", found, expected);
}

static void check_lists(const struct rt_wiring *wiring, struct plain_graph *graph)
{
    const struct rt_tree *tree = rt_wiring_tree(wiring);
    assert_null(tree_fault(tree, graph->racks, rt_tree_k(tree), false));
    size_t count, shortcuts, marked = 0;
    const struct rt_link *links = rt_wiring_links(wiring, &count);
    const struct rt_link *outside = rt_wiring_shortcuts(wiring, &shortcuts);
    assert_int_equal(count, shortcuts + graph->racks - 1);
    for (size_t i = 0; i < count; i++) {
        assert_true(links[i].a < links[i].b);
        assert_true(i == 0 || links[i - 1].a < links[i].a ||
                    (links[i - 1].a == links[i].a && links[i - 1].b <= links[i].b));
        assert_int_equal(rt_wiring_links_between(wiring, links[i].b, links[i].a),
                         graph->links[links[i].a][links[i].b]);
        if (rt_wiring_is_shortcut(wiring, i))
            assert_memory_equal(&links[i], &outside[marked++], sizeof *links);
    }
    assert_int_equal(marked, shortcuts);
    uint32_t hops[PLAIN_MAX_RACKS], rack = graph->racks / 2, degree;
    rt_wiring_neighbours(wiring, rack, &degree);
    assert_int_equal(degree, plain_degree(graph, rack));
    assert_int_equal(rt_wiring_distances(wiring, rack, hops), RT_OK);
    for (uint32_t other = 0; other < graph->racks; other++)
        assert_int_equal(hops[other], graph->hops[rack][other]);
}

static void test_costs_and_loads_are_the_plain_ones(void **state)
{
    (void)state;
    static double expected[PLAIN_MAX_RACKS * PLAIN_MAX_RACKS], loads[MAX_LINKS];
    for (uint64_t seed = 0; seed < 200; seed++) {
        struct rt_random random = {seed};
        uint32_t racks = 1 + rt_random_below(&random, seed % 20 ? 24 : 150);
        struct rt_wiring *wiring = any_wiring(&random, racks);
        struct rt_demand *demand = racks > 24 ? random_demand(&random, racks, 600, UINT32_MAX)
                                              : varied_demand(&random, racks);
        struct plain_graph *graph = plain_graph_of(wiring);
        assert_true(plain_measure(graph));
        check_lists(wiring, graph);

        rt_weight cost;
        assert_int_equal(rt_wiring_cost(wiring, demand, 0, &cost), RT_OK);
        assert_true(cost == plain_cost(graph, demand));
        size_t count;
        const struct rt_link *links = rt_wiring_links(wiring, &count);
        assert_int_equal(rt_wiring_loads(wiring, demand, 0, loads), RT_OK);
        plain_loads(graph, demand, expected);
        for (size_t i = 0; i < count; i++)
            assert_close(loads[i], expected[links[i].a * racks + links[i].b]);
        free(graph);
        rt_demand_free(demand);
        rt_wiring_free(wiring);
    }
}

static void test_bridges_and_the_worst_failure_are_the_plain_ones(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct rt_random random = {seed};
        uint32_t racks = 1 + rt_random_below(&random, 20);
        struct rt_wiring *wiring = any_wiring(&random, racks);
        struct rt_demand *demand = varied_demand(&random, racks);
        struct rt_failure failure = {.size = sizeof failure};
        assert_int_equal(rt_wiring_worst_failure(wiring, demand, 0, &failure), RT_OK);
        bool is_bridge[MAX_LINKS];
        size_t count, bridges;
        assert_int_equal(rt_wiring_bridges(wiring, is_bridge, &bridges), RT_OK);

        struct plain_graph *graph = plain_graph_of(wiring);
        plain_measure(graph);
        double worst = (double)plain_cost(graph, demand);
        const struct rt_link *links = rt_wiring_links(wiring, &count);
        for (size_t i = 0; i < count; i++) {
            plain_link(graph, links[i].a, links[i].b, -1);
            assert_int_equal(is_bridge[i], !plain_measure(graph));
            if (!is_bridge[i])
                worst = fmax(worst, (double)plain_cost(graph, demand));
            if (links[i].a == failure.link.a && links[i].b == failure.link.b)
                assert_close(failure.cost, (double)plain_cost(graph, demand));
            plain_link(graph, links[i].a, links[i].b, 1);
        }
        assert_close(failure.cost, worst);
        assert_int_equal(bridges, plain_bridges(graph));
        assert_int_equal(failure.bridges, bridges);
        assert_int_equal(failure.tried, count - bridges);
        assert_int_equal(failure.untried, 0);
        free(graph);
        rt_demand_free(demand);
        rt_wiring_free(wiring);
    }
}

static void test_changes_count_parallel_links_and_new_racks(void **state)
{
    (void)state;
    struct rt_wiring *from = wiring_of(3, 2, (struct rt_link[]){{0, 1}, {1, 0}, {1, 2}}, 3);
    struct rt_wiring *to = wiring_of(4, 2, (struct rt_link[]){{0, 1}, {3, 2}, {1, 2}, {0, 3}}, 4);
    struct rt_link added[2], expected[] = {{0, 3}, {2, 3}};
    assert_int_equal(rt_wiring_difference(to, from, added), 2);
    assert_memory_equal(added, expected, sizeof added);
    assert_int_equal(rt_wiring_changes(from, to), 3);
    rt_wiring_free(from);
    rt_wiring_free(to);
}

static void test_the_links_of_a_search_tree_keep_its_identifiers(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 100; seed++) {
        struct rt_random random = {seed};
        uint32_t racks = 1 + rt_random_below(&random, 40);
        struct rt_build_options options = {sizeof options, .k = 2 + rt_random_below(&random, 4)};
        struct rt_demand *demand = varied_demand(&random, racks);
        struct rt_wiring *built;
        struct rt_wiring_options bare = {.size = sizeof bare, .build = &options};
        assert_int_equal(rt_build_wiring(demand, &bare, &built, NULL), RT_OK);
        size_t count;
        const struct rt_link *links = rt_wiring_links(built, &count);
        struct rt_wiring *found = wiring_of(racks, options.k, links, count);
        assert_null(tree_fault(rt_wiring_tree(found), racks, options.k, false));
        assert_true(keeps_identifiers(rt_wiring_tree(found)));
        rt_wiring_free(found);
        rt_wiring_free(built);
        rt_demand_free(demand);
    }
}

static unsigned k_of_leaf_spine(uint32_t spines, uint32_t leaves)
{
    struct rt_link links[MAX_LINKS];
    for (uint32_t i = 0; i < spines * leaves; i++)
        links[i] = (struct rt_link){i % spines, spines + i / spines};
    struct rt_wiring *wiring = wiring_of(spines + leaves, 0, links, (size_t)spines * leaves);
    const struct rt_tree *tree = rt_wiring_tree(wiring);
    unsigned k = rt_tree_k(tree);
    assert_null(tree_fault(tree, spines + leaves, k, false));
    uint32_t hops = 0, last = spines + leaves - 1;
    for (uint32_t at = spines; at != last; hops++)
        at = rt_tree_next_hop(tree, at, last);
    assert_int_equal(hops, rt_tree_hops(tree, spines, last));
    rt_wiring_free(wiring);
    return k;
}

static void test_a_tree_is_wider_than_the_limit_only_where_it_must_be(void **state)
{
    (void)state;
    assert_int_equal(k_of_leaf_spine(4, 200), RT_MAX_K);
    assert_true(k_of_leaf_spine(2, 200) >= 100);
}

static void test_bad_links_are_refused(void **state)
{
    (void)state;
    struct rt_wiring *wiring = NULL;
    uint32_t stray;
    struct rt_link apart[] = {{0, 1}, {1, 3}, {2, 4}};
    assert_int_equal(rt_wiring_from_links(5, 2, apart, 3, &wiring, &stray), RT_NOT_CONNECTED);
    assert_int_equal(stray, 2);
    assert_int_equal(rt_wiring_from_links(4, 2, apart, 3, &wiring, NULL), RT_INVALID);
    assert_int_equal(rt_wiring_from_links(2, 2, &(struct rt_link){1, 1}, 1, &wiring, NULL),
                     RT_INVALID);
    assert_null(wiring);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_costs_and_loads_are_the_plain_ones),
        cmocka_unit_test(test_bridges_and_the_worst_failure_are_the_plain_ones),
        cmocka_unit_test(test_changes_count_parallel_links_and_new_racks),
        cmocka_unit_test(test_the_links_of_a_search_tree_keep_its_identifiers),
        cmocka_unit_test(test_a_tree_is_wider_than_the_limit_only_where_it_must_be),
        cmocka_unit_test(test_bad_links_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
