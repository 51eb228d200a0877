// SPDX-License-Identifier: MIT
/* The moves of the searches keep exact accounts, and visit only trees that the rules allow. */
#include "optimizer/renumber/propose.h"
#include "optimizer/renumber/team.h"
#include "tests/support/demands.h"
#include "tests/support/searches.h"
#include "tests/support/suite.h"
#include "tests/support/tree_check.h"

#include <stdlib.h>

static void load(struct rt_peers *graph, const struct rt_demand *demand, uint32_t racks)
{
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(demand, &count);
    struct rt_whole_pair *whole = calloc(count + 1, sizeof *whole);
    for (size_t i = 0; i < count; i++)
        whole[i] = (struct rt_whole_pair){pairs[i].a, pairs[i].b, (int64_t)pairs[i].weight};
    assert_true(rt_peers_init(graph, racks, whole, count));
    free(whole);
}

static void check_accounts(const struct rt_walk *walk, const struct rt_demand *demand)
{
    uint32_t racks = walk->wiring.racks, *parents = calloc(racks, sizeof *parents);
    for (uint32_t rack = 0; rack < racks; rack++)
        parents[rack] = walk->wiring.places[rack].parent;
    assert_true(walked_cost(parents, demand) == walk->score.cost);
    assert_true(walked_cost(walk->best_parents, demand) == walk->best_score.cost);

    struct rt_walk fresh;
    assert_true(rt_walk_init(&fresh, walk->rules, 0));
    rt_walk_start(&fresh, parents);
    assert_int_equal(fresh.score.new_links, walk->score.new_links);
    for (uint32_t rack = 0; rack < racks; rack++) {
        const struct rt_place *kept = &walk->wiring.places[rack], *due = &fresh.wiring.places[rack];
        assert_int_equal(kept->load, due->load);
        assert_int_equal(kept->size, due->size);
        assert_int_equal(kept->depth, due->depth);
        unsigned ports = rack < walk->rules->first_stub ? walk->rules->k + 1 : 1;
        assert_int_equal(kept->children + (kept->parent != RT_NONE) + kept->spare_ports, ports);
    }
    rt_walk_release(&fresh);
    free(parents);
}

/* Returns how many moves were made. */
static unsigned wander(struct rt_walk *walk, unsigned proposals)
{
    unsigned made = 0;
    walk->temperature = rt_peers_typical_traffic(walk->rules->graph) *
                        rt_random_share(&walk->random) * rt_random_share(&walk->random);
    rt_walk_centre(walk);
    rt_choose_active(walk);
    for (struct rt_move move; proposals-- > 0;)
        made += rt_propose(walk, &move) && move.attempt(walk, &move);
    return made;
}

/* Paths are too deep for addresses, so they test the slow way as well. */
static void free_moves_are_priced_exactly(void **state)
{
    (void)state;
    unsigned made = 0;
    for (uint64_t seed = 0; seed < 120; seed++) {
        struct rt_random random = {seed};
        uint32_t racks = 2 + rt_random_below(&random, 200);
        unsigned k = seed % 10 == 0 ? RT_MAX_K : 2 + rt_random_below(&random, 4);
        struct rt_demand *demand = varied_demand(&random, racks);
        struct rt_tree *tree = random_tree(&random, racks, k, seed % 2 ? racks : 1);
        uint32_t *parents = tree_parents(tree);
        struct rt_peers graph;
        load(&graph, demand, racks);
        struct rt_rules rules = {&graph, k, racks, .current = seed % 3 ? parents : NULL,
                                 .max_new_links = UINT32_MAX};
        struct rt_walk walk;
        assert_true(rt_walk_init(&walk, &rules, seed));
        rt_walk_start(&walk, parents);
        for (unsigned proposals = 10; proposals < 2000; proposals *= 3) {
            made += wander(&walk, proposals);
            check_accounts(&walk, demand);
        }
        struct rt_team *team = rt_team_new(&walk, 1);
        rt_team_run(team, &walk, walk.path.steps + 300000);
        check_accounts(&walk, demand);

        rt_team_free(team);
        rt_walk_release(&walk);
        rt_peers_release(&graph);
        rt_tree_free(tree);
        rt_demand_free(demand);
        free(parents);
    }
    assert_true(made > 10000);
}

static void a_team_walks_the_same_way_with_any_threads(void **state)
{
    (void)state;
    struct rt_random random = {1};
    struct rt_demand *demand = clustered_demand(&random, 3000, 20000);
    struct rt_tree *tree = random_tree(&random, 3000, 3, 3000);
    uint32_t *parents = tree_parents(tree);
    struct rt_peers graph;
    load(&graph, demand, 3000);
    struct rt_rules rules = {.graph = &graph, .k = 3, .first_stub = 3000};
    struct rt_walk walks[2];
    for (int i = 0; i < 2; i++) {
        assert_true(rt_walk_init(&walks[i], &rules, 1));
        rt_walk_start(&walks[i], parents);
        rt_choose_active(&walks[i]);
        struct rt_team *team = rt_team_new(&walks[i], 1 + 2 * i);
        rt_team_run(team, &walks[i], 10000000);
        rt_team_free(team);
    }
    assert_true(walks[0].best_score.cost < walked_cost(parents, demand));
    assert_memory_equal(walks[0].best_parents, walks[1].best_parents, 3000 * sizeof *parents);

    rt_walk_release(&walks[0]);
    rt_walk_release(&walks[1]);
    rt_peers_release(&graph);
    rt_tree_free(tree);
    rt_demand_free(demand);
    free(parents);
}

static void check_search_tree(const struct rt_walk *walk, uint32_t *parents)
{
    uint32_t racks = walk->rules->first_stub;
    for (uint32_t rack = 0; rack < racks; rack++) {
        uint32_t parent = walk->wiring.places[rack].parent;
        parents[rack] = parent == racks ? RT_NONE : parent;
    }
    struct rt_tree *tree;
    assert_int_equal(rt_tree_new(racks, walk->rules->k, parents, NULL, &tree), RT_OK);
    assert_null(tree_fault(tree, racks, walk->rules->k, walk->rules->routing_based));
    rt_tree_free(tree);
}

static void moves_in_order_leave_search_trees(void **state)
{
    (void)state;
    unsigned made = 0;
    for (uint64_t seed = 0; seed < 120; seed++) {
        struct rt_random random = {seed};
        uint32_t racks = 1 + rt_random_below(&random, 80);
        struct rt_demand *demand = varied_demand(&random, racks);
        struct rt_peers graph;
        load(&graph, demand, racks + 1);
        struct rt_rules rules = {&graph, 2 + rt_random_below(&random, 4), racks,
                                 .keep_identifiers = true, .routing_based = seed % 2};
        uint32_t *parents = calloc(racks + 1, sizeof *parents);
        for (uint32_t rack = 0; rack <= racks; rack++)
            parents[rack] = rack < racks ? rack + 1 : RT_NONE;
        struct rt_walk walk;
        assert_true(rt_walk_init(&walk, &rules, seed));
        rt_walk_start(&walk, parents);
        for (unsigned round = 0; round < 30; round++) {
            made += wander(&walk, 100);
            check_search_tree(&walk, parents);
        }
        check_accounts(&walk, demand);

        rt_walk_release(&walk);
        rt_peers_release(&graph);
        rt_demand_free(demand);
        free(parents);
    }
    assert_true(made > 10000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(free_moves_are_priced_exactly),
        cmocka_unit_test(a_team_walks_the_same_way_with_any_threads),
        cmocka_unit_test(moves_in_order_leave_search_trees),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
