// SPDX-License-Identifier: MIT
#include "optimizer/bound/close_pairs.h"
#include "tests/support/brute_force.h"
#include "tests/support/building.h"

static rt_weight bound_of(const struct rt_demand *demand, unsigned k)
{
    rt_weight bound;
    assert_int_equal(rt_lower_bound(demand, k, &bound), RT_OK);
    return bound;
}

static void no_tree_beats_it_and_best_of_all_is_true(void **state)
{
    (void)state;
    struct rt_random random = {1};
    unsigned tight = 0, proved = 0, trials = 200;
    for (unsigned trial = 0; trial < trials; trial++) {
        uint32_t racks = trial % 8 ? 2 + trial % 5 : 7;
        unsigned k = 2 + trial % 3 / 2;
        struct rt_demand *demand =
            trial % 3 == 1 ? random_demand(&random, racks, 14, 20) : varied_demand(&random, racks);
        rt_weight best = best_free_tree_cost(demand, k), bound = bound_of(demand, k);
        assert_true(rt_demand_total(demand) <= bound && bound <= best);
        tight += bound == best;
        for (enum rt_algorithm algorithm = RT_DP; algorithm <= RT_FULL; algorithm++) {
            struct rt_build_report report;
            struct rt_build_options options = {.algorithm = algorithm, .k = k};
            rt_weight cost = built_cost(demand, options, &report);
            assert_int_equal(report.optimality == RT_BEST_OF_ALL, cost == bound);
            assert_true(algorithm == RT_DP || report.optimality != RT_BEST_FOR_IDENTIFIERS);
            proved += cost == bound;
        }
        rt_demand_free(demand);
    }
    assert_true(tight > trials / 2 && proved > trials && proved < 3 * trials);
}

static void holds_for_giants_and_fractions(void **state)
{
    (void)state;
    struct rt_random random = {2};
    for (unsigned trial = 0; trial < 40; trial++) {
        struct rt_demand *giants = random_demand(&random, 6, 10, UINT64_C(1) << 63);
        struct rt_demand *demand = scaled_demand(giants, 1, trial % 2 ? 0x1p70 : 1);
        rt_weight bound = bound_of(demand, 2);
        assert_true(rt_demand_total(demand) <= bound && bound <= best_free_tree_cost(demand, 2));
        rt_demand_free(giants);
        rt_demand_free(demand);
    }
}

/* Past brute force's reach: the closer a pair is in a planted tree, the more it weighs. */
static void holds_for_demand_made_to_fit_a_tree(void **state)
{
    (void)state;
    struct rt_random random = {3};
    for (unsigned trial = 0; trial < 60; trial++) {
        uint32_t racks = 10 + rt_random_below(&random, 90), reach = 1 + trial % 6;
        struct rt_build_options options = {.algorithm = trial % 2 ? RT_DP : RT_CENTROID,
                                           .k = 2 + trial % 5};
        struct rt_demand *seed = varied_demand(&random, racks), *demand = empty_demand(racks);
        struct rt_tree *tree = checked_build(seed, options, NULL);
        for (uint32_t a = 0; a < racks; a++)
            for (uint32_t b = 0; b < a; b++)
                for (uint32_t hops = rt_tree_hops(tree, a, b); hops <= reach; hops++)
                    assert_int_equal(rt_demand_add(demand, a, b, 8 + trial % 3), RT_OK);
        rt_weight cost = walked_tree_cost(tree, demand), bound = bound_of(demand, options.k);
        assert_true(options.algorithm == RT_CENTROID || reach == 1 ? bound == cost : bound <= cost);
        rt_tree_free(tree);
        rt_demand_free(seed);
        rt_demand_free(demand);
    }
}

static void counts_a_hubs_ports_and_cycles(void **state)
{
    (void)state;
    struct rt_demand *hub = empty_demand(100), *triangles = empty_demand(99);
    for (uint32_t rack = 1; rack <= 12; rack++)
        assert_int_equal(rt_demand_add(hub, 0, rack, 1), RT_OK);
    assert_true(bound_of(hub, 2) == 3 * 1 + 6 * 2 + 3 * 3);
    for (uint32_t rack = 1; rack <= 12; rack++)
        assert_int_equal(rt_demand_add(hub, 0, rack, 12 - rack), RT_OK);
    assert_true(bound_of(hub, 2) == (12 + 11 + 10) + (9 + 8 + 7 + 6 + 5 + 4) * 2 + (3 + 2 + 1) * 3);
    for (uint32_t rack = 0; rack < 30; rack++)
        assert_int_equal(rt_demand_add(triangles, rack, rack / 3 * 3 + (rack + 1) % 3, 1), RT_OK);
    assert_true(bound_of(triangles, 4) == 10 * (1 + 1 + 2));
    rt_demand_free(hub);
    rt_demand_free(triangles);
}

static void is_zero_without_traffic(void **state)
{
    (void)state;
    for (uint32_t racks = 0; racks < 4; racks++) {
        struct rt_demand *demand = empty_demand(racks);
        assert_true(bound_of(demand, 2) == 0);
        assert_int_equal(rt_lower_bound(demand, 1, &(rt_weight){0}), RT_INVALID);
        rt_demand_free(demand);
    }
}

static void with_ports_to_spare_it_is_the_best_trees_cost(void **state)
{
    (void)state;
    struct rt_random random = {4};
    for (unsigned trial = 0; trial < 150; trial++) {
        uint32_t racks = trial % 10 ? 3 + trial % 4 : 7;
        struct rt_demand *demand = random_demand(&random, racks, 3 + trial % 17, 30);
        assert_true(bound_of(demand, racks) == best_free_tree_cost(demand, racks));
        rt_demand_free(demand);
    }
}

enum { GRAPH_RACKS = 6, GRAPH_PAIRS = GRAPH_RACKS * (GRAPH_RACKS - 1) / 2, UNREACHED = 1000 };

/* Of the graph whose links are the bits of `chosen`; negative if it is in pieces or needs more
 * ports. */
static double graph_cost(unsigned chosen, const uint32_t *ports, const struct rt_demand *demand)
{
    unsigned hops[GRAPH_RACKS][GRAPH_RACKS] = {0}, used[GRAPH_RACKS] = {0};
    for (uint32_t a = 0; a < GRAPH_RACKS; a++)
        for (uint32_t b = 0; b < a; b++, chosen >>= 1) {
            hops[a][b] = hops[b][a] = chosen & 1 ? 1 : UNREACHED;
            if (chosen & 1 && (++used[a] > ports[a] || ++used[b] > ports[b]))
                return -1;
        }
    for (uint32_t via = 0; via < GRAPH_RACKS; via++)
        for (uint32_t a = 0; a < GRAPH_RACKS; a++)
            for (uint32_t b = 0; b < GRAPH_RACKS; b++)
                if (hops[a][via] + hops[via][b] < hops[a][b])
                    hops[a][b] = hops[a][via] + hops[via][b];
    for (uint32_t rack = 0; rack < GRAPH_RACKS; rack++)
        if (hops[0][rack] == UNREACHED)
            return -1;
    double cost = 0, weight;
    uint32_t a, b;
    for (size_t i = 0; rt_demand_pair_double(demand, i, &a, &b, &weight) == RT_OK; i++)
        cost += weight * hops[a][b];
    return cost;
}

static void no_graph_on_the_ports_beats_its_bound(void **state)
{
    (void)state;
    struct rt_random random = {5};
    unsigned tight = 0, trials = 60;
    for (unsigned trial = 0; trial < trials; trial++) {
        uint32_t ports[GRAPH_RACKS];
        for (uint32_t rack = 0; rack < GRAPH_RACKS; rack++)
            ports[rack] = trial % 3 ? (rack < 2 ? 1 : 2) + rt_random_below(&random, 3) : 3;
        struct rt_demand *demand = random_demand(&random, GRAPH_RACKS, 4 + trial % 20, 50);
        double best = -1, bound;
        for (unsigned chosen = 0; chosen < 1U << GRAPH_PAIRS; chosen++) {
            double cost = graph_cost(chosen, ports, demand);
            best = cost >= 0 && (best < 0 || cost < best) ? cost : best;
        }
        assert_int_equal(rt_wiring_lower_bound_double(demand, 2, trial % 3 ? ports : NULL, &bound),
                         RT_OK);
        assert_true(rt_demand_total_double(demand) <= bound && bound <= best);
        tight += bound == best;
        rt_demand_free(demand);
    }
    assert_true(tight > trials / 3);
}

static void the_petersen_graph_meets_its_bounds(void **state)
{
    (void)state;
    struct rt_demand *demand = all_to_all_demand(10);
    uint32_t ports[10] = {3, 3, 3, 3, 2, 3, 3, 3, 3, 3}, rack;
    double bound, load;
    assert_int_equal(rt_wiring_lower_bound_double(demand, 2, NULL, &bound), RT_OK);
    assert_true(bound == 15 * 1 + 30 * 2);
    assert_int_equal(rt_busiest_link_floor(demand, 0, ports, &load, &rack), RT_OK);
    assert_true(load == 4.5 && rack == 4);
    ports[4] = 0;
    assert_int_equal(rt_wiring_lower_bound_double(demand, 2, ports, &bound), RT_INVALID);
    rt_demand_free(demand);
}

enum { MOST_RACKS = 28 };

struct greedy_trees {
    uint32_t racks;
    uint32_t parents[MOST_RACKS];
    uint64_t most[RT_FAR];
};

static void count_close_pairs(struct greedy_trees *trees)
{
    uint8_t hops[MOST_RACKS][MOST_RACKS] = {0};
    uint64_t pairs_at[RT_FAR] = {0}, within = 0;
    for (uint32_t a = 1; a < trees->racks; a++)
        for (uint32_t b = 0; b < a; b++)
            pairs_at[hops[a][b] = hops[b][a] = hops[trees->parents[a]][b] + 1]++;
    for (unsigned d = 0; d < RT_FAR; d++) {
        within += pairs_at[d];
        trees->most[d] = within > trees->most[d] ? within : trees->most[d];
    }
}

/* Grows level by level, with degrees that never rise. */
static void grow(struct greedy_trees *trees, uint32_t rack, uint32_t size, unsigned max_degree)
{
    if (size == trees->racks)
        count_close_pairs(trees);
    for (uint32_t children = 1; children + (rack > 0) <= max_degree; children++) {
        if (size + children > trees->racks)
            return;
        trees->parents[size + children - 1] = rack;
        grow(trees, rack + 1, size + children, children + (rack > 0));
    }
}

/* Of the trees with given degrees the greedy one has the most close pairs, so these are all the
 * rivals that the centroid tree has. */
static void no_degree_sequence_has_more_close_pairs(void **state)
{
    (void)state;
    for (uint32_t racks = 1; racks <= MOST_RACKS; racks++) {
        for (unsigned k = 2; k <= 6; k++) {
            struct greedy_trees trees = {.racks = racks};
            uint64_t claimed[RT_FAR];
            grow(&trees, 0, 1, k + 1);
            rt_most_close_pairs(racks, k, claimed);
            assert_memory_equal(claimed, trees.most, sizeof claimed);
        }
    }
}

static void close_pairs_reach_all_pairs_at_any_size(void **state)
{
    (void)state;
    uint64_t within[RT_FAR];
    for (unsigned k = 2; k <= RT_MAX_K; k++) {
        rt_most_close_pairs(UINT32_MAX, k, within);
        assert_int_equal(within[1], UINT32_MAX - 1);
        assert_int_equal(within[RT_FAR - 1], (uint64_t)UINT32_MAX * (UINT32_MAX - 1) / 2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_tree_beats_it_and_best_of_all_is_true),
        cmocka_unit_test(holds_for_giants_and_fractions),
        cmocka_unit_test(holds_for_demand_made_to_fit_a_tree),
        cmocka_unit_test(counts_a_hubs_ports_and_cycles),
        cmocka_unit_test(is_zero_without_traffic),
        cmocka_unit_test(with_ports_to_spare_it_is_the_best_trees_cost),
        cmocka_unit_test(no_graph_on_the_ports_beats_its_bound),
        cmocka_unit_test(the_petersen_graph_meets_its_bounds),
        cmocka_unit_test(no_degree_sequence_has_more_close_pairs),
        cmocka_unit_test(close_pairs_reach_all_pairs_at_any_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
