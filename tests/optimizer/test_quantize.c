// SPDX-License-Identifier: MIT
#include "optimizer/quantize.h"
#include "tests/support/demands.h"
#include "tests/support/suite.h"

static struct rt_quantized quantize(const rt_weight weights[3], uint64_t max_total)
{
    struct rt_demand *demand = empty_demand(4);
    for (uint32_t i = 0; i < 3; i++)
        assert_int_equal(rt_demand_add(demand, 3, i, weights[i]), RT_OK);
    struct rt_quantized quantized;
    assert_int_equal(rt_quantize(demand, max_total, &quantized), RT_OK);
    assert_true(quantized.total <= max_total);
    rt_demand_free(demand);
    return quantized;
}

static void expect(struct rt_quantized found, const uint64_t weights[3], double unit, bool rounded)
{
    assert_memory_equal(found.weights, weights, 3 * sizeof *weights);
    assert_int_equal(found.total, weights[0] + weights[1] + weights[2]);
    assert_true((double)found.unit == unit);
    assert_int_equal(found.rounded, rounded);
    rt_quantized_free(&found);
}

static void divides_by_the_common_unit(void **state)
{
    (void)state;
    const rt_weight ten = 10;
    expect(quantize((rt_weight[]){3, 5, 7}, 15), (uint64_t[]){3, 5, 7}, 1, false);
    expect(quantize((rt_weight[]){3000, 4500, 9000}, 11), (uint64_t[]){2, 3, 6}, 1500, false);
    expect(quantize((rt_weight[]){0x1p63, 0x1p62, 0x3p62}, 99), (uint64_t[]){2, 1, 3}, 0x1p62,
           false);
    expect(quantize((rt_weight[]){0.75, 0.375, 3}, 99), (uint64_t[]){2, 1, 8}, 0.375, false);
    expect(quantize((rt_weight[]){3 / ten, 7, 125 / ten / ten / ten}, 999),
           (uint64_t[]){12, 280, 5}, 0.025, false);
}

static void recognises_a_long_sum_of_decimals(void **state)
{
    (void)state;
    rt_weight sum = 0, tenth = (rt_weight)1 / 10;
    for (int i = 0; i < 100001; i++)
        sum += tenth;
    expect(quantize((rt_weight[]){sum, tenth, 1}, 1 << 20), (uint64_t[]){100001, 1, 10}, 0.1,
           false);
}

static void rounds_down_what_does_not_fit(void **state)
{
    (void)state;
    expect(quantize((rt_weight[]){3, 5, 7}, 14), (uint64_t[]){1, 2, 3}, 2, true);
    expect(quantize((rt_weight[]){0x1p900, 0x1p-900, 1}, 8), (uint64_t[]){4, 0, 0}, 0x1p898, true);
}

static void accounts_for_all_of_the_weight(void **state)
{
    (void)state;
    struct rt_random random = {1};
    for (unsigned trial = 0; trial < 500; trial++) {
        rt_weight weights[3], left_out = 0;
        for (int i = 0; i < 3; i++)
            weights[i] = (rt_weight)(rt_random_bits(&random) >> trial % 40) * 0x1p-20;
        struct rt_quantized found = quantize(weights, UINT64_C(1) << (1 + trial % 63));
        for (int i = 0; i < 3; i++) {
            rt_weight rest = weights[i] - found.weights[i] * found.unit;
            assert_true(rest >= 0 && rest < found.unit);
            left_out += rest;
        }
        assert_true(found.remainder <= left_out &&
                    left_out - found.remainder < found.unit * 0x1p-62);
        assert_true(found.rounded || left_out == 0);
        rt_quantized_free(&found);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(divides_by_the_common_unit),
        cmocka_unit_test(recognises_a_long_sum_of_decimals),
        cmocka_unit_test(rounds_down_what_does_not_fit),
        cmocka_unit_test(accounts_for_all_of_the_weight),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
