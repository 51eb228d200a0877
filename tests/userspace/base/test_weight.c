// SPDX-License-Identifier: MIT
/* The quick arithmetic must give the very bits that the operators do. */
#include "common/random.h"
#include "tests/support/suite.h"
#include "userspace/base/memory.h"
#include "userspace/base/weight.h"

#include <math.h>

enum { DRAWS = 300000 };

static void assert_same_bits(rt_weight got, rt_weight expected)
{
    assert_true((union weight_bits){got}.bits == (union weight_bits){expected}.bits);
}

static uint64_t any_count(struct rt_random *random)
{
    uint64_t bits = rt_random_bits(random);
    return bits >> rt_random_below(random, 64);
}

/* Products fill the mantissa, so that sums must round. */
static rt_weight any_weight(struct rt_random *random)
{
    const rt_weight least = (union weight_bits){.bits = 1}.value;
    const rt_weight factors[] = {0, 1, 1, 1, 0.1, 0x1p-70, 0x1p70, -1, least, 0x1p16260L, INFINITY};
    rt_weight weight = any_count(random) | 1;
    if (rt_random_below(random, 2))
        weight *= any_count(random) | 1;
    return weight * factors[rt_random_below(random, COUNT_OF(factors))];
}

static void counts_convert_exactly(void **state)
{
    (void)state;
    struct rt_random random = {1};
    assert_same_bits(weight_of(0), 0);
    assert_same_bits(weight_of(UINT64_MAX), UINT64_MAX);
    for (int draw = 0; draw < DRAWS; draw++) {
        uint64_t count = any_count(&random);
        assert_same_bits(weight_of(count), count);
    }
}

static void sums_are_those_of_the_operator(void **state)
{
    (void)state;
    struct rt_random random = {2};
    for (int draw = 0; draw < DRAWS; draw++) {
        rt_weight sum = any_weight(&random);
        rt_weight more = draw % 10 ? any_weight(&random) : sum;
        assert_same_bits(weight_sum(sum, more), sum + more);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_convert_exactly),
        cmocka_unit_test(sums_are_those_of_the_operator),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
