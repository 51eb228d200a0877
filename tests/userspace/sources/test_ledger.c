// SPDX-License-Identifier: MIT
#include "common/random.h"
#include "tests/support/suite.h"
#include "userspace/sources/interface/ledger.h"

enum { KEYS = 3, NUMBERS = 60 };

static void test_it_holds_just_what_was_added(void **state)
{
    (void)state;
    struct rt_random random = {1};
    for (int round = 0; round < 200; round++) {
        struct ledger ledger = {0}, reloaded = {0};
        bool added[KEYS][NUMBERS] = {0};
        for (int step = 0; step < 80; step++) {
            uint32_t key = rt_random_below(&random, KEYS), stride = 1 + rt_random_below(&random, 5);
            uint32_t number = rt_random_below(&random, NUMBERS / stride) * stride;
            added[key][number] = true;
            ledger_add(&ledger, key, (int64_t)number - NUMBERS / 2);
            for (int64_t other = 0; other < NUMBERS; other++)
                assert_int_equal(ledger_has(&ledger, key, other - NUMBERS / 2), added[key][other]);
        }
        for (size_t i = 0; i < ledger.count; i++)
            assert_true(ledger_append_run(&reloaded, ledger.runs[i]));
        ledger_clear(&ledger);
        ledger_clear(&reloaded);
    }
}

static void test_steady_reports_take_one_run_for_each_key(void **state)
{
    (void)state;
    struct ledger ledger = {0};
    for (int64_t minute = 0; minute < 10000; minute++)
        for (int64_t key = 0; key < KEYS; key++)
            ledger_add(&ledger, key, 1700000040 + 60 * minute);
    assert_int_equal(ledger.count, KEYS);
    assert_int_equal(ledger_last(&ledger, 1), 1700000040 + 60 * 9999);
    assert_int_equal(ledger_last(&ledger, KEYS), 0);
    ledger_clear(&ledger);
}

static void test_numbers_far_apart_do_not_overflow(void **state)
{
    (void)state;
    static const int64_t numbers[] = {INT64_MIN, INT64_MAX, -1, INT64_MAX - 2, INT64_MIN + 2, 7};
    struct ledger ledger = {0};
    for (size_t i = 0; i < 6; i++) {
        ledger_add(&ledger, 0, numbers[i]);
        for (size_t j = 0; j < 6; j++)
            assert_int_equal(ledger_has(&ledger, 0, numbers[j]), j <= i);
    }
    ledger_clear(&ledger);
}

static void test_malformed_runs_are_refused(void **state)
{
    (void)state;
    struct ledger ledger = {0};
    assert_true(ledger_append_run(&ledger, (struct ledger_run){1, 0, 10, 5}));
    assert_false(ledger_append_run(&ledger, (struct ledger_run){0, 20, 20, 0}));
    assert_false(ledger_append_run(&ledger, (struct ledger_run){1, 10, 10, 0}));
    assert_false(ledger_append_run(&ledger, (struct ledger_run){1, 20, 30, 0}));
    assert_false(ledger_append_run(&ledger, (struct ledger_run){1, 20, 30, 3}));
    ledger_clear(&ledger);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_it_holds_just_what_was_added),
        cmocka_unit_test(test_steady_reports_take_one_run_for_each_key),
        cmocka_unit_test(test_numbers_far_apart_do_not_overflow),
        cmocka_unit_test(test_malformed_runs_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
