// SPDX-License-Identifier: MIT
/* The second thread must leave each set just as adding the records one batch at a time would. */
#include "common/random.h"
#include "tests/support/suite.h"
#include "userspace/formats/captures/flow_adder.h"

#include <omp.h>

enum { SETS = 3, TURNS = 24, FLOWS = 5000 };

static void add_batch(struct rt_random *random, struct flow_adder *adder, struct flow_set *set,
                      struct flow_set *expected)
{
    uint64_t records[FRAME_BATCH * LONGEST_FLOW_WORDS] = {0};
    enum flow_family family = rt_random_below(random, 4) ? FLOWS_IPV4 : FLOWS_IPV6;
    size_t count = rt_random_below(random, FRAME_BATCH + 1);
    for (size_t i = 0; i < count; i++) {
        uint64_t *record = records + i * flow_words(family);
        record[FLOW_PACKETS] = 1;
        record[FLOW_BYTES] = rt_random_below(random, 1500);
        record[FLOW_ADDRESSES] = rt_random_below(random, FLOWS);
    }
    flow_adder_add(adder, set, family, records, count);
    flow_set_add(expected, family, records, count);
}

static void assert_same_flows(const struct flow_set *set, const struct flow_set *expected)
{
    for (enum flow_family family = 0; family < FLOW_FAMILIES; family++) {
        const struct sum_table *table = &set->families[family];
        assert_int_equal(table->count, expected->families[family].count);
        assert_memory_equal(table->records, expected->families[family].records,
                            table->count * flow_words(family) * sizeof *table->records);
    }
}

static void sets_are_the_same_on_one_thread_and_on_two(void **state)
{
    (void)state;
    for (int threads = 1; threads <= 2; threads++) {
        omp_set_num_threads(threads);
        struct rt_random random = {(uint64_t)threads};
        struct flow_adder *adder = flow_adder_new();
        struct flow_set sets[SETS] = {0}, expected[SETS] = {0};
        for (int turn = 0; turn < TURNS; turn++) {
            uint32_t set = rt_random_below(&random, SETS);
            /* Short turns never fill a load, and long ones go round all of them. */
            for (uint32_t left = rt_random_below(&random, turn % 2 ? 4000 : 10); left > 0; left--)
                add_batch(&random, adder, &sets[set], &expected[set]);
            flow_adder_wait(adder);
            assert_same_flows(&sets[set], &expected[set]);
        }
        flow_adder_free(adder);
        for (int set = 0; set < SETS; set++) {
            flow_set_free(&sets[set]);
            flow_set_free(&expected[set]);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sets_are_the_same_on_one_thread_and_on_two),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
