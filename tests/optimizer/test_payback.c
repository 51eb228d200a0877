// SPDX-License-Identifier: MIT
/* How the default policy behaves, over kinds of pattern, sizes, noise levels, k and weights. Set
 * RACKTREE_SEEDS to run each with more seeds than one. */
#include "optimizer/racktree.h"
#include "tests/support/demands.h"
#include "tests/support/suite.h"
#include "tests/support/traffic_patterns.h"

#include <stdlib.h>

enum { FIRST_FEW = 3 };
/* A shift is large if the best tree for the new pattern saves this share of the old tree's cost. */
static const double LARGE_SAVING = 0.45;

struct trial {
    struct rt_random random;
    enum pattern_kind kind;
    uint32_t racks;
    size_t flows; /* in a window */
    bool bytes;
    struct rt_build_options build;
    struct rt_controller *controller;
    struct pattern pattern;
    struct rt_demand *seen;
    rt_weight spent; /* routing plus links changed */
    bool refusing;
    struct rt_wiring *refused; /* the first offer that was */
};

static void shift(struct trial *trial)
{
    pattern_free(&trial->pattern);
    trial->pattern = pattern_new(&trial->random, trial->kind, trial->racks);
}

/* Whether a window of the pattern brings an offer. */
static bool play(struct trial *trial, const struct pattern *pattern, size_t flows)
{
    struct rt_demand *window = pattern_window(pattern, &trial->random, flows, trial->bytes);
    struct rt_decision decision = {.size = sizeof decision};
    assert_int_equal(rt_controller_decide(trial->controller, window, &decision), RT_OK);
    trial->spent += decision.cost + (decision.offer ? decision.changes : 0);
    if (decision.offer && !trial->refusing)
        assert_int_equal(rt_controller_accept(trial->controller), RT_OK);
    else if (decision.offer && !trial->refused)
        assert_int_equal(rt_wiring_copy(decision.offered_wiring, &trial->refused), RT_OK);
    else if (decision.offer)
        assert_int_equal(rt_wiring_changes(decision.offered_wiring, trial->refused), 0);
    size_t count;
    const struct rt_pair *pairs = rt_demand_pairs(window, &count);
    for (size_t i = 0; i < count; i++)
        assert_int_equal(rt_demand_add(trial->seen, pairs[i].a, pairs[i].b, pairs[i].weight),
                         RT_OK);
    rt_demand_free(window);
    return decision.offer != NULL;
}

static unsigned offers_in(struct trial *trial, unsigned windows)
{
    unsigned offers = 0;
    while (windows-- > 0)
        offers += play(trial, &trial->pattern, trial->flows);
    return offers;
}

static double best_cost(const struct trial *trial, const struct rt_demand *demand)
{
    struct rt_tree *best;
    assert_int_equal(rt_build(demand, &trial->build, &best, NULL), RT_OK);
    double cost = (double)rt_tree_cost(best, demand);
    rt_tree_free(best);
    return cost;
}

/* The share of the cost of the tree in force that the best tree for the pattern would save. */
static double waste(const struct trial *trial)
{
    struct rt_demand *demand = pattern_demand(&trial->pattern);
    double share = 1 - best_cost(trial, demand) /
                           (double)rt_tree_cost(rt_controller_tree(trial->controller), demand);
    rt_demand_free(demand);
    return share;
}

/* Starts each trial with its first few windows, and returns how many `check` found to apply. */
static unsigned for_each_trial(bool (*check)(struct trial *trial))
{
    static const struct {
        uint32_t racks;
        size_t flows;
    } sizes[] = {{10, 500}, {16, 4000}, {30, 400}};
    enum { SIZES = sizeof sizes / sizeof sizes[0] };
    const char *seeds = getenv("RACKTREE_SEEDS");
    unsigned long count = (seeds ? strtoul(seeds, NULL, 10) : 1) * PATTERN_KINDS * SIZES * 4;
    unsigned applied = 0;
    for (unsigned long i = 0; i < count; i++) {
        struct trial trial = {
            .random = {rt_mix(i)},
            .kind = (enum pattern_kind)(i / 4 / SIZES % PATTERN_KINDS),
            .racks = sizes[i / 4 % SIZES].racks,
            .flows = sizes[i / 4 % SIZES].flows,
            .bytes = i % 2,
            .build = {.size = sizeof trial.build, .k = i / 2 % 2 ? 4 : 2, .threads = 1},
        };
        struct rt_controller_options options = {.size = sizeof options, .build = &trial.build};
        assert_int_equal(rt_controller_new(&options, &trial.controller), RT_OK);
        trial.seen = empty_demand(trial.racks);
        shift(&trial);
        offers_in(&trial, FIRST_FEW);
        applied += check(&trial);
        pattern_free(&trial.pattern);
        rt_demand_free(trial.seen);
        rt_wiring_free(trial.refused);
        rt_controller_free(trial.controller);
    }
    return applied;
}

static bool check_steady(struct trial *trial)
{
    assert_int_equal(offers_in(trial, 50), 0);
    assert_true(waste(trial) < 0.1);
    return true;
}

static void test_steady_traffic_causes_no_change(void **state)
{
    (void)state;
    assert_true(for_each_trial(check_steady) >= 60);
}

static bool check_odd_window(struct trial *trial)
{
    const size_t volumes[] = {trial->flows, 30 * trial->flows, 3};
    for (size_t i = 0; i < 3; i++) {
        struct pattern odd = pattern_new(&trial->random, PATTERN_HOT_PAIRS, trial->racks);
        assert_false(play(trial, &odd, volumes[i]));
        assert_int_equal(offers_in(trial, 5), 0);
        pattern_free(&odd);
    }
    return true;
}

static void test_one_odd_window_causes_no_change_whatever_its_volume(void **state)
{
    (void)state;
    assert_true(for_each_trial(check_odd_window) >= 60);
}

static bool check_large_shift(struct trial *trial)
{
    offers_in(trial, 10);
    trial->kind = PATTERN_HOT_PAIRS;
    shift(trial);
    if (waste(trial) < LARGE_SAVING)
        return false;
    /* Traffic may grow or shrink as it shifts. */
    trial->flows = trial->flows * (size_t[]){1, 4, 40}[rt_random_below(&trial->random, 3)] / 4;
    assert_false(play(trial, &trial->pattern, trial->flows));
    assert_true(offers_in(trial, 2) > 0);
    assert_true(waste(trial) < 0.2);
    return true;
}

static void test_a_large_shift_is_followed_within_three_windows(void **state)
{
    (void)state;
    assert_true(for_each_trial(check_large_shift) >= 20);
}

static bool check_against_fixed(struct trial *trial)
{
    if (trial->kind != PATTERN_HOT_PAIRS && trial->kind != PATTERN_HUBS)
        return false;
    for (int phase = 0; phase < 4; phase++) {
        if (phase > 0)
            shift(trial);
        offers_in(trial, 25);
    }
    assert_true(trial->spent < best_cost(trial, trial->seen));
    return true;
}

static void test_shifting_demand_beats_the_best_fixed_tree(void **state)
{
    (void)state;
    assert_true(for_each_trial(check_against_fixed) >= 24);
}

static bool check_flipping(struct trial *trial)
{
    if (trial->kind != PATTERN_PARTNERS && trial->kind != PATTERN_HUBS)
        return false;
    struct pattern other = pattern_new(&trial->random, trial->kind, trial->racks);
    unsigned period = 2 + rt_random_below(&trial->random, 4), offers = 0;
    for (unsigned i = 0; i < 100; i++)
        offers += play(trial, i / period % 2 ? &trial->pattern : &other, trial->flows);
    assert_in_range(offers, 0, 8);
    assert_true(trial->spent < 1.1 * best_cost(trial, trial->seen));
    pattern_free(&other);
    return true;
}

static void test_patterns_that_take_turns_are_not_chased(void **state)
{
    (void)state;
    assert_true(for_each_trial(check_flipping) >= 24);
}

static bool check_refusals(struct trial *trial)
{
    struct pattern old = trial->pattern;
    trial->pattern = pattern_new(&trial->random, PATTERN_HOT_PAIRS, trial->racks);
    bool large = waste(trial) >= LARGE_SAVING;
    if (large) {
        trial->refusing = true;
        assert_true(offers_in(trial, 3) > 0);
        assert_int_equal(offers_in(trial, 4), 4);
    }
    pattern_free(&trial->pattern);
    trial->pattern = old;
    if (large) {
        offers_in(trial, 3);
        assert_int_equal(offers_in(trial, 5), 0);
    }
    return large;
}

static void test_a_refused_change_is_offered_for_as_long_as_it_pays(void **state)
{
    (void)state;
    assert_true(for_each_trial(check_refusals) >= 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_steady_traffic_causes_no_change),
        cmocka_unit_test(test_one_odd_window_causes_no_change_whatever_its_volume),
        cmocka_unit_test(test_a_large_shift_is_followed_within_three_windows),
        cmocka_unit_test(test_shifting_demand_beats_the_best_fixed_tree),
        cmocka_unit_test(test_patterns_that_take_turns_are_not_chased),
        cmocka_unit_test(test_a_refused_change_is_offered_for_as_long_as_it_pays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
