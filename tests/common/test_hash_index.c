// SPDX-License-Identifier: MIT
#include "common/hash_index.h"
#include "tests/support/suite.h"

enum { VALUES = 3000, DRAWS = 20000 };

struct sought {
    const uint32_t *held;
    uint32_t value;
};

static bool is_value(const void *context, uint32_t number)
{
    const struct sought *sought = context;
    return sought->held[number] == sought->value;
}

/* Beside a plain array, with keys that are distinct and with few keys for many values. */
static void numbers_values_in_the_order_they_come(void **state)
{
    (void)state;
    for (uint32_t keys = VALUES; keys > 0; keys /= 20) {
        struct rt_random random = {keys};
        struct hash_index index = {0};
        hash_match *match = keys == VALUES ? NULL : is_value;
        uint32_t held[VALUES], number_of[VALUES], count = 0;
        for (uint32_t value = 0; value < VALUES; value++)
            number_of[value] = HASH_ABSENT;
        for (unsigned draw = 0; draw < DRAWS; draw++) {
            uint32_t value = rt_random_below(&random, VALUES);
            const struct sought sought = {held, value};
            assert_int_equal(hash_index_find(&index, value % keys, match, &sought),
                             number_of[value]);
            uint32_t number = hash_index_add(&index, value % keys, match, &sought);
            if (number_of[value] == HASH_ABSENT)
                held[number_of[value] = count++] = value;
            assert_int_equal(number, number_of[value]);
        }
        assert_int_equal(index.count, count);
        hash_index_clear(&index);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(numbers_values_in_the_order_they_come)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
