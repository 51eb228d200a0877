// SPDX-License-Identifier: MIT
#include "tests/support/searches.h"

#include "tests/support/demands.h"

#include <math.h>
#include <stdlib.h>

static uint32_t *numbers(uint32_t count)
{
    uint32_t *array = calloc((size_t)count + 1, sizeof *array);
    if (!array)
        abort();
    return array;
}

static uint32_t *shuffled(struct rt_random *random, uint32_t count)
{
    uint32_t *order = numbers(count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t j = rt_random_below(random, i + 1);
        order[i] = order[j];
        order[j] = i;
    }
    return order;
}

struct rt_tree *random_tree(struct rt_random *random, uint32_t racks, unsigned k, uint32_t window)
{
    uint32_t *order = shuffled(random, racks), *parents = numbers(racks), *held = numbers(racks);
    parents[order[0]] = RT_NONE;
    for (uint32_t i = 1; i < racks; i++) {
        uint32_t host = i - 1 - rt_random_below(random, window < i ? window : i);
        while (held[host] == k)
            host++;
        held[host]++;
        parents[order[i]] = order[host];
    }
    struct rt_tree *tree;
    if (rt_tree_new_numbered(racks, k, parents, &tree) != RT_OK)
        abort();
    free(order);
    free(parents);
    free(held);
    return tree;
}

struct rt_demand *demand_along(struct rt_random *random, const struct rt_tree *tree,
                               uint64_t max_weight)
{
    struct rt_demand *demand = empty_demand(rt_tree_racks(tree));
    for (uint32_t rack = 0; rack < rt_tree_racks(tree); rack++)
        if (rack != rt_tree_root(tree) && rt_demand_add(demand, rack, rt_tree_parent(tree, rack),
                                                        1 + rt_random_bits(random) % max_weight))
            abort();
    return demand;
}

struct rt_demand *clustered_demand(struct rt_random *random, uint32_t racks, size_t draws)
{
    const uint32_t spans[] = {20, 20, 200, 200, 2000, racks};
    uint32_t *order = shuffled(random, racks);
    struct rt_demand *demand = empty_demand(racks);
    for (size_t i = 0; i < draws; i++) {
        uint32_t a = rt_random_below(random, racks), span = spans[rt_random_below(random, 6)];
        uint32_t b = (a - a % span + rt_random_below(random, span)) % racks;
        double weight = floor(10 * pow(1 - rt_random_share(random), -1 / 1.5));
        if (rt_demand_add(demand, order[a], order[b], weight) != RT_OK)
            abort();
    }
    free(order);
    return demand;
}

struct rt_tree *built_tree(const struct rt_demand *demand, struct rt_build_options options)
{
    struct rt_tree *tree;
    options.size = sizeof options;
    if (rt_build(demand, &options, &tree, NULL) != RT_OK)
        abort();
    return tree;
}

bool are_identical(const struct rt_tree *a, const struct rt_tree *b)
{
    bool same = rt_tree_racks(a) == rt_tree_racks(b);
    for (uint32_t rack = 0; same && rack < rt_tree_racks(a); rack++)
        same = rt_tree_parent(a, rack) == rt_tree_parent(b, rack) &&
               rt_tree_identifier(a, rack) == rt_tree_identifier(b, rack);
    return same;
}

bool is_same_for_any_threads(const struct rt_demand *demand, struct rt_build_options options)
{
    options.threads = 1;
    struct rt_tree *alone = built_tree(demand, options);
    options.threads = 3;
    struct rt_tree *together = built_tree(demand, options);
    bool same = are_identical(alone, together);
    rt_tree_free(alone);
    rt_tree_free(together);
    return same;
}

double fake_clock(void *context)
{
    struct fake_time *time = context;
    return time->now += time->tick;
}

bool fake_progress(void *context, double done)
{
    struct fake_time *time = context;
    time->called_after_cancelling |= time->cancelled;
    time->went_back |= done < time->done;
    time->done = done;
    time->cancelled = time->cancel_past > 0 && done > time->cancel_past;
    return !time->cancelled;
}
