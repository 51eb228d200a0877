// SPDX-License-Identifier: MIT
/* Plans between seeded random wirings, each followed step by step by plan_fault. */
#include "tests/support/building.h"
#include "tests/support/plans.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_RACKS = 64, MOST_LINKS = 4 * MOST_RACKS, EVERY_PORT = MOST_LINKS };

struct job {
    struct rt_wiring *from, *to;
    uint32_t rack_in_to[MOST_RACKS], port_counts[MOST_RACKS];
    struct rt_link_ports from_ports[MOST_LINKS];
    const struct rt_link_ports *to_ports;
    struct rt_demand *demand;
};

static struct job job_on(uint32_t ports)
{
    struct job job = {0};
    for (uint32_t rack = 0; rack < MOST_RACKS; rack++) {
        job.rack_in_to[rack] = rack;
        job.port_counts[rack] = ports;
    }
    return job;
}

static struct rt_wiring *wiring_of(uint32_t racks, const struct rt_link *links, size_t count)
{
    struct rt_wiring *wiring;
    assert_int_equal(rt_wiring_from_links(racks, 0, links, count, &wiring, NULL), RT_OK);
    return wiring;
}

static struct rt_plan *checked_plan(struct job *job)
{
    assert_int_equal(rt_wiring_number_ports(job->from, job->from_ports), RT_OK);
    struct rt_plan_options options = {sizeof options,  job->rack_in_to, job->port_counts,
                                      job->from_ports, job->to_ports,   job->demand};
    struct rt_plan *plan;
    assert_int_equal(rt_plan_new(job->from, job->to, &options, &plan), RT_OK);
    const char *fault = plan_fault(plan, job->from, job->to, &options);
    if (fault)
        fail_msg("%s", fault);
    return plan;
}

static void end_job(struct job *job, struct rt_plan *plan)
{
    rt_plan_free(plan);
    rt_wiring_free(job->from);
    rt_wiring_free(job->to);
    rt_demand_free(job->demand);
}

static size_t steps_of(const struct rt_plan *plan)
{
    size_t count;
    rt_plan_steps(plan, &count);
    return count;
}

static size_t missing_of(const struct rt_plan *plan)
{
    size_t count;
    rt_plan_missing_ports(plan, &count);
    return count;
}

static size_t some_extra(struct rt_random *random)
{
    static const size_t extras[] = {0, 0, 1, 5, EVERY_PORT, EVERY_PORT};
    return extras[rt_random_below(random, sizeof extras / sizeof *extras)];
}

/* Racks come, go and change their numbers, and links hold any ports. */
static struct job random_job(struct rt_random *random, uint32_t most_racks, uint32_t fewest_ports,
                             uint32_t most_ports)
{
    struct job job = {0};
    uint32_t after = 2 + rt_random_below(random, most_racks - 1);
    bool same_racks = rt_random_below(random, 2);
    uint32_t before = same_racks ? after : 1 + rt_random_below(random, most_racks);
    uint32_t order[MOST_RACKS], from_counts[MOST_RACKS];
    for (uint32_t rack = 0; rack < MOST_RACKS; rack++) {
        job.port_counts[rack] =
            fewest_ports + rt_random_below(random, most_ports - fewest_ports + 1);
        order[rack] = rack;
    }
    for (uint32_t rack = 1; rack < (before > after ? before : after); rack++) {
        uint32_t other = rt_random_below(random, rack + 1), moved = order[other];
        order[other] = order[rack];
        order[rack] = moved;
    }
    for (uint32_t rack = 0; rack < before; rack++) {
        bool stays = order[rack] < after && (same_racks || rt_random_below(random, 6));
        job.rack_in_to[rack] = stays ? order[rack] : RT_NONE;
        from_counts[rack] = job.port_counts[order[rack]];
    }
    job.from = wiring_on_ports(random, before, from_counts, some_extra(random));
    job.to = wiring_on_ports(random, after, job.port_counts, some_extra(random));

    size_t count;
    const struct rt_link *links = rt_wiring_links(job.from, &count);
    uint32_t next[MOST_RACKS];
    for (uint32_t rack = 0; rack < before; rack++)
        next[rack] = rt_random_below(random, from_counts[rack]);
    for (size_t i = 0; i < count; i++)
        job.from_ports[i] =
            (struct rt_link_ports){1 + next[links[i].a]++ % from_counts[links[i].a],
                                   1 + next[links[i].b]++ % from_counts[links[i].b]};
    if (rt_random_below(random, 2))
        job.demand = varied_demand(random, after);
    return job;
}

static void three_ports_a_rack_give_a_safe_and_short_plan(void **state)
{
    (void)state;
    struct rt_random random = {1};
    size_t steps = 0, differing = 0;
    for (int round = 0; round < 3000; round++) {
        struct job job = random_job(&random, round % 8 ? 10 : MOST_RACKS, 3, round % 2 ? 3 : 6);
        struct rt_plan *plan = checked_plan(&job);
        size_t differ = links_that_differ(job.from, job.to, job.rack_in_to);
        assert_int_equal(missing_of(plan), 0);
        assert_true(differ < 40 || 10 * steps_of(plan) <= 12 * differ);
        steps += steps_of(plan);
        differing += differ;
        end_job(&job, plan);
    }
    assert_true(100 * steps <= 102 * differing);
}

/* These are the hard trees: their inner racks are full, and their free ports all at the leaves. */
static void plans_between_best_trees_are_short(void **state)
{
    (void)state;
    struct rt_random random = {2};
    size_t steps = 0, differing = 0;
    for (int round = 0; round < 200; round++) {
        struct job job = job_on(3);
        for (int side = 0; side < 2; side++) {
            rt_demand_free(job.demand);
            job.demand = varied_demand(&random, 40);
            struct rt_tree *tree =
                checked_build(job.demand, (struct rt_build_options){.k = 2}, NULL);
            assert_int_equal(rt_wiring_new(tree, NULL, 0, side ? &job.to : &job.from), RT_OK);
            rt_tree_free(tree);
        }
        struct rt_plan *plan = checked_plan(&job);
        steps += steps_of(plan);
        differing += rt_wiring_changes(job.from, job.to);
        end_job(&job, plan);
    }
    assert_true(100 * steps <= 105 * differing);
}

static void the_ports_named_as_missing_are_enough(void **state)
{
    (void)state;
    struct rt_random random = {3};
    int lacking = 0;
    for (int round = 0; round < 2000; round++) {
        struct job job = random_job(&random, round % 4 ? 7 : 30, 2, round % 2 ? 2 : 3);
        struct rt_plan *plan = checked_plan(&job);
        size_t count;
        const struct rt_port *missing = rt_plan_missing_ports(plan, &count);
        for (size_t i = 0; i < count; i++) {
            assert_true(missing[i].rack < rt_wiring_racks(job.to));
            assert_int_equal(missing[i].number, ++job.port_counts[missing[i].rack]);
        }
        lacking += count > 0;
        rt_plan_free(plan);
        plan = checked_plan(&job);
        assert_int_equal(missing_of(plan), 0);
        end_job(&job, plan);
    }
    assert_in_range(lacking, 100, 1500);
}

/* Every wiring of five racks is a number, with two bits for the links between each pair. */
enum { FEW = 5, FEW_STATES = 1 << FEW * (FEW - 1), UNREACHED = UINT8_MAX };

static unsigned shift_of(uint32_t a, uint32_t b)
{
    return b * (b - 1) + 2 * a;
}

static uint32_t state_of(const struct rt_wiring *wiring)
{
    size_t count;
    const struct rt_link *links = rt_wiring_links(wiring, &count);
    uint32_t state = 0;
    for (size_t i = 0; i < count; i++)
        state += 1U << shift_of(links[i].a, links[i].b);
    return state;
}

static bool is_safe(uint32_t state, const uint32_t *ports)
{
    uint32_t used[FEW] = {0}, reached = 1;
    for (int round = 0; round < FEW; round++)
        for (uint32_t b = 1; b < FEW; b++)
            for (uint32_t a = 0; a < b; a++) {
                uint32_t links = state >> shift_of(a, b) & 3, ends = 1U << a | 1U << b;
                reached |= links && (reached & ends) ? ends : 0;
                if (round == 0 && ((used[a] += links) > ports[a] || (used[b] += links) > ports[b]))
                    return false;
            }
    return reached == (1U << FEW) - 1;
}

static void find_fewest_steps(uint32_t start, const uint32_t *ports, uint8_t *steps)
{
    static uint32_t queue[FEW_STATES];
    memset(steps, UNREACHED, FEW_STATES);
    steps[queue[0] = start] = 0;
    for (uint32_t at = 0, count = 1; at < count; at++)
        for (unsigned move = 0; move < FEW * (FEW - 1); move++) {
            uint32_t links = queue[at] >> (move & ~1U) & 3, one = 1U << (move & ~1U);
            uint32_t next = move & 1 ? queue[at] + one : queue[at] - one;
            if (links != (move & 1 ? 3 : 0) && steps[next] == UNREACHED && is_safe(next, ports))
                steps[queue[count++] = next] = (uint8_t)(steps[queue[at]] + 1);
        }
}

static void plans_of_five_racks_agree_with_brute_force(void **state)
{
    (void)state;
    static uint8_t fewest[FEW_STATES];
    struct rt_random random = {6};
    size_t steps = 0, best = 0, possible = 0, impossible = 0, missed = 0;
    for (int round = 0; round < 100; round++) {
        struct job job = job_on(3);
        for (uint32_t rack = 1; round % 2 && rack < FEW; rack++)
            job.port_counts[rack] = (rack > 2 ? 2 : 1) + rt_random_below(&random, 2);
        job.from = wiring_on_ports(&random, FEW, job.port_counts, rt_random_below(&random, 4));
        find_fewest_steps(state_of(job.from), job.port_counts, fewest);
        for (int target = 0; target < 20; target++) {
            job.to = wiring_on_ports(&random, FEW, job.port_counts, rt_random_below(&random, 4));
            struct rt_plan *plan = checked_plan(&job);
            bool exists = fewest[state_of(job.to)] != UNREACHED, found = missing_of(plan) == 0;
            assert_true(exists || !found);
            possible += exists;
            impossible += !exists;
            missed += exists && !found;
            steps += found ? steps_of(plan) : 0;
            best += found ? fewest[state_of(job.to)] : 0;
            rt_plan_free(plan);
            rt_wiring_free(job.to);
        }
        rt_wiring_free(job.from);
    }
    assert_true(possible > 1000 && impossible > 100);
    assert_int_equal(missed, 0);
    assert_true(100 * steps <= 101 * best);
}

static void a_large_ring_is_told_its_missing_ports_at_once(void **state)
{
    (void)state;
    enum { RACKS = 1200 };
    static uint32_t same[RACKS], ports[RACKS];
    static struct rt_link_ports from_ports[RACKS];
    for (uint32_t rack = 0; rack < RACKS; rack++) {
        same[rack] = rack;
        ports[rack] = 2;
    }
    struct rt_random random = {7};
    struct rt_wiring *from = wiring_on_ports(&random, RACKS, ports, 1);
    struct rt_wiring *to = wiring_on_ports(&random, RACKS, ports, 1);
    assert_int_equal(rt_wiring_number_ports(from, from_ports), RT_OK);
    struct rt_plan_options options = {sizeof options, same, ports, .from_ports = from_ports};
    struct rt_plan *plan;
    assert_int_equal(rt_plan_new(from, to, &options, &plan), RT_OK);
    assert_in_range(missing_of(plan), 1, RACKS);
    assert_null(plan_fault(plan, from, to, &options));
    rt_plan_free(plan);
    rt_wiring_free(from);
    rt_wiring_free(to);
}

static void a_rack_with_one_port_cannot_move(void **state)
{
    (void)state;
    struct job job = job_on(3);
    job.port_counts[2] = 1;
    job.from = wiring_of(3, (struct rt_link[]){{0, 1}, {1, 2}}, 2);
    job.to = wiring_of(3, (struct rt_link[]){{0, 1}, {0, 2}}, 2);
    struct rt_plan *plan = checked_plan(&job);
    size_t count;
    const struct rt_port *missing = rt_plan_missing_ports(plan, &count);
    assert_int_equal(count, 1);
    assert_memory_equal(missing, (&(struct rt_port){2, 2}), sizeof *missing);
    end_job(&job, plan);
}

static void a_full_rack_moves_its_only_way_behind_a_temporary_link(void **state)
{
    (void)state;
    struct job job = job_on(3);
    job.from = wiring_of(5, (struct rt_link[]){{0, 1}, {0, 2}, {0, 3}, {3, 4}}, 4);
    job.to = wiring_of(5, (struct rt_link[]){{0, 1}, {0, 2}, {0, 4}, {3, 4}}, 4);
    struct rt_plan *plan = checked_plan(&job);
    size_t count;
    const struct rt_step *steps = rt_plan_steps(plan, &count);
    assert_int_equal(count, 4);
    for (size_t i = 0; i < count; i++)
        assert_int_equal(steps[i].temporary, i == 0 || i == 3);
    end_job(&job, plan);
}

static void wished_ports_are_granted_whole_or_not_at_all(void **state)
{
    (void)state;
    struct rt_random random = {4};
    int granted = 0, rounds = 500;
    for (int round = 0; round < rounds; round++) {
        struct job job = random_job(&random, 24, 3, 5);
        struct rt_plan *first = checked_plan(&job);
        size_t count;
        rt_wiring_links(job.to, &count);
        struct rt_link_ports lowest[MOST_LINKS] = {{0}};
        assert_int_equal(rt_wiring_number_ports(job.to, lowest), RT_OK);
        rt_demand_free(job.demand);
        job.demand = varied_demand(&random, rt_wiring_racks(job.to));

        job.to_ports = rt_plan_ports(first);
        struct rt_plan *plan = checked_plan(&job);
        granted += memcmp(rt_plan_ports(plan), job.to_ports, count * sizeof *lowest) == 0;
        rt_plan_free(plan);
        job.to_ports = lowest;
        rt_plan_free(checked_plan(&job));
        end_job(&job, first);
    }
    assert_true(granted >= rounds * 95 / 100);
}

static void stages_run_from_one_cost_to_the_other_and_most_is_saved_early(void **state)
{
    (void)state;
    struct rt_random random = {5};
    double saved_by_half = 0, saved = 0;
    for (int round = 0; round < 30; round++) {
        struct job job = job_on(4);
        job.demand = varied_demand(&random, 40);
        job.from = wiring_on_ports(&random, 40, job.port_counts, 0);
        struct rt_tree *tree = checked_build(job.demand, (struct rt_build_options){.k = 3}, NULL);
        assert_int_equal(rt_wiring_new(tree, NULL, 0, &job.to), RT_OK);
        struct rt_plan *plan = checked_plan(&job);
        struct rt_stage stages[MOST_LINKS];
        assert_int_equal(rt_plan_stages(plan, job.demand, stages), RT_OK);

        rt_weight loads[40], busiest = 0;
        rt_tree_loads(tree, job.demand, loads);
        for (uint32_t rack = 0; rack < 40; rack++)
            busiest = loads[rack] > busiest ? loads[rack] : busiest;
        struct rt_stage last = stages[rt_plan_groups(plan)];
        assert_true(stages[0].cost ==
                    (double)walked_tree_cost(rt_wiring_tree(job.from), job.demand));
        assert_true(last.cost == (double)walked_tree_cost(tree, job.demand));
        assert_true(last.busiest == (double)busiest);

        size_t count;
        const struct rt_step *steps = rt_plan_steps(plan, &count);
        saved_by_half += 1 - stages[steps[count / 2].group].cost / stages[0].cost;
        saved += 1 - last.cost / stages[0].cost;
        rt_tree_free(tree);
        end_job(&job, plan);
    }
    assert_true(saved_by_half >= 0.9 * saved);
}

static void a_stage_is_unknown_until_every_rack_with_traffic_has_joined(void **state)
{
    (void)state;
    struct job job = job_on(3);
    job.from = wiring_of(2, (struct rt_link[]){{0, 1}}, 1);
    job.to = wiring_of(3, (struct rt_link[]){{0, 1}, {1, 2}}, 2);
    job.demand = all_to_all_demand(3);
    struct rt_plan *plan = checked_plan(&job);
    struct rt_stage stages[2];
    assert_int_equal(rt_plan_groups(plan), 1);
    assert_int_equal(rt_plan_stages(plan, job.demand, stages), RT_OK);
    assert_true(stages[0].cost < 0 && stages[1].cost == 4 && stages[1].busiest == 2);
    end_job(&job, plan);
}

static void ports_are_numbered_round_those_given(void **state)
{
    (void)state;
    struct rt_wiring *star = wiring_of(4, (struct rt_link[]){{0, 1}, {0, 2}, {0, 3}}, 3);
    struct rt_link_ports ports[] = {{0, 0}, {1, 7}, {0, 0}}, twice[] = {{2, 0}, {0, 0}, {2, 0}};
    assert_int_equal(rt_wiring_number_ports(star, ports), RT_OK);
    assert_memory_equal(ports, ((struct rt_link_ports[]){{2, 1}, {1, 7}, {3, 1}}), sizeof ports);
    assert_int_equal(rt_wiring_number_ports(star, twice), RT_INVALID);

    struct rt_plan *plan;
    struct rt_plan_options merged = {sizeof merged, .rack_in_to = (uint32_t[]){0, 1, 1, 3}};
    assert_int_equal(rt_plan_new(star, star, &merged, &plan), RT_INVALID);
    assert_int_equal(rt_plan_new(star, star, NULL, &plan), RT_OK);
    assert_int_equal(steps_of(plan), 0);
    rt_plan_free(plan);
    rt_wiring_free(star);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(three_ports_a_rack_give_a_safe_and_short_plan),
        cmocka_unit_test(plans_between_best_trees_are_short),
        cmocka_unit_test(the_ports_named_as_missing_are_enough),
        cmocka_unit_test(plans_of_five_racks_agree_with_brute_force),
        cmocka_unit_test(a_large_ring_is_told_its_missing_ports_at_once),
        cmocka_unit_test(a_rack_with_one_port_cannot_move),
        cmocka_unit_test(a_full_rack_moves_its_only_way_behind_a_temporary_link),
        cmocka_unit_test(wished_ports_are_granted_whole_or_not_at_all),
        cmocka_unit_test(stages_run_from_one_cost_to_the_other_and_most_is_saved_early),
        cmocka_unit_test(a_stage_is_unknown_until_every_rack_with_traffic_has_joined),
        cmocka_unit_test(ports_are_numbered_round_those_given),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
