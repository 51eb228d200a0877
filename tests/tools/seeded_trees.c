// SPDX-License-Identifier: MIT
/* Prints every algorithm's trees for seeded demand, so that two platforms can be compared. */
#include "common/random.h"
#include "optimizer/racktree.h"

#include <stdio.h>
#include <stdlib.h>

static void require(rt_status status)
{
    if (status != RT_OK) {
        fprintf(stderr, "%s\n", rt_status_text(status));
        exit(EXIT_FAILURE);
    }
}

static struct rt_demand *seeded_demand(uint32_t racks, rt_weight unit)
{
    struct rt_random random = {racks};
    struct rt_demand *demand;
    require(rt_demand_new(racks, &demand));
    for (uint32_t i = 0; i < 6 * racks; i++) {
        uint32_t src = rt_random_below(&random, racks), dst = rt_random_below(&random, racks);
        require(rt_demand_add(demand, src, dst, unit * rt_random_below(&random, 1000)));
    }
    return demand;
}

static void print_tree(const struct rt_demand *demand, enum rt_algorithm algorithm, unsigned k)
{
    struct rt_build_options options = {
        .size = sizeof options, .algorithm = algorithm, .k = k, .seed = 1};
    struct rt_tree *tree;
    require(rt_build(demand, &options, &tree, NULL));
    printf("%s, k = %u, cost %a:", rt_algorithm_name(algorithm), k,
           rt_tree_cost_double(tree, demand));
    for (uint32_t rack = 0; rack < rt_tree_racks(tree); rack++)
        printf(" %u^%u", rt_tree_identifier(tree, rack), rt_tree_parent(tree, rack));
    putchar('\n');
    rt_tree_free(tree);
}

static void print_wiring(const struct rt_demand *demand, enum rt_objective objective)
{
    struct rt_build_options build = {.size = sizeof build, .algorithm = RT_RENUMBER, .k = 2};
    struct rt_wiring_options options = {sizeof options, &build, .shortcuts = true,
                                        .objective = objective, .effort = 0.05};
    struct rt_wiring *wiring;
    require(rt_build_wiring(demand, &options, &wiring, NULL));
    size_t count;
    const struct rt_link *links = rt_wiring_links(wiring, &count);
    printf("shortcuts by %s:", rt_objective_name(objective));
    for (size_t i = 0; i < count; i++)
        printf(" %u-%u", links[i].a, links[i].b);
    putchar('\n');
    rt_wiring_free(wiring);
}

int main(void)
{
    /* Fractions, 64-bit lanes, and enough racks for several tiles and threads. */
    static const struct {
        uint32_t racks;
        double unit;
    } cases[] = {{12, 0.1}, {20, 1e9 + 7}, {400, 1}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct rt_demand *demand = seeded_demand(cases[i].racks, cases[i].unit);
        for (enum rt_algorithm algorithm = 0; rt_algorithm_name(algorithm); algorithm++)
            /* A search takes too long under emulation on the largest. */
            if (cases[i].racks < 100 || !rt_algorithm_can(algorithm, RT_CHOOSE_IDENTIFIERS))
                for (unsigned k = 2; k <= 4; k += 2)
                    print_tree(demand, algorithm, k);
        for (enum rt_objective goal = 0; cases[i].racks < 100 && rt_objective_name(goal); goal++)
            print_wiring(demand, goal);
        rt_demand_free(demand);
    }
    return EXIT_SUCCESS;
}
