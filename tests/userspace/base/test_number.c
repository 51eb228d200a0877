// SPDX-License-Identifier: MIT
#include "tests/support/suite.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"

#include <string.h>

static void numbers_read_and_print_exactly(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"0", "0", "0"},
        {"-0.0", "0", "0"},
        {"+1234567", "1234567", "1,234,567"},
        {"9223372036854775809", "9223372036854775809", "9,223,372,036,854,775,809"},
        {"1e30", "1000000000000000000000000000000", "1,000,000,000,000,000,000,000,000,000,000"},
        {"1.200000000000000000e+01", "12", "12"},
        {"2.1951E-06", "2.1951e-06", "2.1951e-06"},
        {".1", "0.1", "0.1"},
        {"-123456.7", "-123456.7", "-123,457"},
        {"0.000000000000000000000000000000000000000005", "5e-42", "5e-42"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        rt_weight value;
        assert_true(number_parse(cases[i][0], strlen(cases[i][0]), &value));
        assert_string_equal(number_plain(value).text, cases[i][1]);
        assert_string_equal(number_grouped(value).text, cases[i][2]);
    }
}

static void other_text_is_no_number(void **state)
{
    (void)state;
    static const char *const cases[] = {"",    "-",  ".",    "1e",  "1e+", "e5",   "1.2.3",
                                        "1,5", " 1", "0x10", "nan", "inf", "1e999"};
    rt_weight value;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_false(number_parse(cases[i], strlen(cases[i]), &value));
}

static void durations(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"0", "0"},        {"90", "90"},  {"1.5s", "1.5"},
                                           {"250ms", "0.25"}, {"5m", "300"}, {"2h", "7200"},
                                           {"1d", "86400"}};
    int64_t nanoseconds;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_true(duration_parse(cases[i][0], &nanoseconds));
        assert_string_equal(number_seconds(nanoseconds).text, cases[i][1]);
    }
    static const char *const wrong[] = {"", "s", "-1s", "5x", "1m30s", "999999d", "0.0000000001"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_false(duration_parse(wrong[i], &nanoseconds));
}

static void sizes(void **state)
{
    (void)state;
    assert_string_equal(number_bytes(999).text, "999 bytes");
    assert_string_equal(number_bytes(999900).text, "1 MB");
    assert_string_equal(number_bytes(UINT64_MAX).text, "18.4 EB");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_read_and_print_exactly),
        cmocka_unit_test(other_text_is_no_number),
        cmocka_unit_test(durations),
        cmocka_unit_test(sizes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
