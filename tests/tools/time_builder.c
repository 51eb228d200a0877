// SPDX-License-Identifier: MIT
/* time_builder METHOD K: reads a number of racks and then `a b weight` lines, builds a tree, and
 * prints the seconds that took, its cost, and the min-plus steps in dp's recurrence.
 *
 * METHOD is an algorithm, `every-split` for dp without pruning, or `plain` for the O(n³k) loop. */
#include "optimizer/dp/dp.h"
#include "tests/support/bench.h"
#include "tests/support/demands.h"
#include "tests/support/plain_dp.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct rt_demand *read_demand(void)
{
    unsigned racks, a, b, weight;
    if (scanf("%u", &racks) != 1)
        abort();
    struct rt_demand *demand = empty_demand(racks);
    while (scanf("%u %u %u", &a, &b, &weight) == 3)
        if (rt_demand_add(demand, a, b, weight) != RT_OK)
            abort();
    return demand;
}

static struct rt_tree *build(const char *method, const struct rt_demand *demand, unsigned k)
{
    struct rt_build_options options = {.size = sizeof options, .k = k};
    struct rt_tree *tree;
    rt_status status;
    if (strcmp(method, "every-split") == 0) {
        status = rt_dp_solve(demand, &options, (struct rt_dp_method){.try_every_split = true},
                             &tree, &(struct rt_build_report){0});
    } else {
        for (const char *name; (name = rt_algorithm_name(options.algorithm)); options.algorithm++)
            if (strcmp(name, method) == 0)
                break;
        status = rt_build(demand, &options, &tree, NULL);
    }
    if (status != RT_OK)
        abort();
    return tree;
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("usage: time_builder METHOD K < DEMAND\n", stderr);
        return 2;
    }
    unsigned k = (unsigned)strtoul(argv[2], NULL, 10);
    struct rt_demand *demand = read_demand();
    double began = bench_seconds(), cost = 0;
    struct rt_tree *tree = NULL;
    if (strcmp(argv[1], "plain") == 0)
        cost = (double)plain_dp_cost(demand, k, false);
    else
        tree = build(argv[1], demand, k);
    double seconds = bench_seconds() - began, racks = rt_demand_racks(demand);
    struct rt_dp_plan plan;
    rt_dp_plan(k, false, &plan);
    printf("%.9f %.0f %.0f\n", seconds, tree ? (double)rt_tree_cost(tree, demand) : cost,
           rt_dp_products(&plan) * racks * racks * racks / 6);
    rt_tree_free(tree);
    rt_demand_free(demand);
    return 0;
}
