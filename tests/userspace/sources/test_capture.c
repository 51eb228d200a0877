// SPDX-License-Identifier: MIT
/* The parts of the collector that need no kernel: its clock, its queue and interface stacks. */
#include "tests/support/suite.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/sources/live/links.h"
#include "userspace/sources/live/window_clock.h"
#include "userspace/sources/live/window_queue.h"

#include <string.h>

#define MINUTE (60 * SECOND)

/* The steady clock reads `seconds`; the wall clock has been stepped by `step` in all. */
static struct moment at(int64_t seconds, int64_t step)
{
    return (struct moment){(6000 + seconds + step) * SECOND, seconds * SECOND};
}

static void assert_closes(struct window_clock *clock, struct moment now, int64_t start,
                          bool incomplete)
{
    assert_int_equal(window_clock_remaining(clock, now), 0);
    struct window *window = window_clock_close(clock, now);
    assert_int_equal(window->start, (6000 + start) * SECOND);
    assert_int_equal(window->end, window->start + MINUTE);
    assert_int_equal(window->incomplete, incomplete);
    window_free(window);
}

/* With the window from 60 to 120 open, and seen from its start. */
static struct window_clock running_clock(void)
{
    struct window_clock clock = window_clock_start(MINUTE, at(25, 0));
    assert_int_equal(window_clock_remaining(&clock, at(25, 0)), 35 * SECOND);
    assert_closes(&clock, at(60, 0), 0, true);
    return clock;
}

static void only_the_first_and_last_windows_are_partial(void **state)
{
    (void)state;
    struct window_clock clock = running_clock();
    assert_closes(&clock, at(120, 0), 60, false);
    struct window *last = window_clock_finish(&clock, at(130, 0));
    assert_int_equal(last->end, 6180 * SECOND);
    assert_true(last->incomplete);
    window_free(last);
}

static void a_late_close_spoils_both_neighbours(void **state)
{
    (void)state;
    struct window_clock clock = running_clock();
    assert_closes(&clock, at(125, 0), 60, true);
    assert_closes(&clock, at(180, 0), 120, true);
    assert_closes(&clock, at(240, 0), 180, false);
}

static void a_step_within_a_window_marks_it(void **state)
{
    (void)state;
    struct window_clock clock = running_clock();
    assert_int_equal(window_clock_remaining(&clock, at(70, 20)), 30 * SECOND);
    assert_closes(&clock, at(100, 20), 60, true);
    assert_closes(&clock, at(160, 20), 120, false);
}

static void a_small_step_back_repeats_no_window(void **state)
{
    (void)state;
    struct window_clock clock = running_clock();
    assert_int_equal(window_clock_remaining(&clock, at(61, -5)), 64 * SECOND);
    assert_closes(&clock, at(125, -5), 60, true);
}

static void after_a_large_step_windows_follow_the_clock(void **state)
{
    (void)state;
    for (int64_t step = -3600; step <= 3600; step += 7200) {
        struct window_clock clock = running_clock();
        assert_closes(&clock, at(70, step), 60, true);
        assert_closes(&clock, at(120, step), 60 + step, true);
        assert_closes(&clock, at(180, step), 120 + step, false);
    }
}

static void one_window_spans_the_whole_capture(void **state)
{
    (void)state;
    struct window_clock clock = window_clock_start(0, at(25, 0));
    assert_true(window_clock_remaining(&clock, at(100000, 0)) > 0);
    struct window *window = window_clock_finish(&clock, at(100000, 0));
    assert_int_equal(window->start, 6025 * SECOND);
    assert_int_equal(window->end, 106001 * SECOND);
    assert_false(window->incomplete);
    window_free(window);
}

static void a_full_queue_joins_windows_and_loses_nothing(void **state)
{
    (void)state;
    enum { WINDOWS = QUEUE_MOST_WINDOWS + 10 };
    static struct window_queue queue;
    window_queue_init(&queue);
    message_mute(true);
    for (int64_t i = 0; i < WINDOWS; i++) {
        struct window *window = window_new(i, i + 1);
        window_add(window, "a", "b", &(struct counts){{1, 1, 1}});
        window_queue_put(&queue, window);
    }
    assert_non_null(strstr(message_last(), "longer --window"));
    window_queue_end(&queue, -1);

    int64_t end = 0;
    int status, taken = 0;
    for (struct window *window; (status = window_queue_take(&queue, &window)) == 1; taken++) {
        assert_int_equal(window->start, end);
        end = window->end;
        assert_int_equal((int64_t)window_total(window).of[WEIGHT_PACKETS], end - window->start);
        window_free(window);
    }
    assert_int_equal(status, -1);
    assert_int_equal(taken, QUEUE_MOST_WINDOWS);
    assert_int_equal(end, WINDOWS);
    window_queue_destroy(&queue);
}

static void stacked_interfaces_are_in_series_and_siblings_are_not(void **state)
{
    (void)state;
    enum { VLAN_A = 1, VLAN_B, BOND, SLAVE_A, SLAVE_B, LONE, BRIDGE, RELAY, LOOP_A, LOOP_B };
    struct link items[] = {
        {.index = VLAN_A, .lower = BOND},
        {.index = VLAN_B, .lower = BOND},
        {.index = BOND},
        {.index = SLAVE_A, .master = BOND},
        {.index = SLAVE_B, .master = BOND},
        {.index = LONE, .lower = 99},
        {.index = BRIDGE},
        {.index = RELAY, .master = BRIDGE, .role = ROLE_RELAY},
        {.index = LOOP_A, .master = LOOP_B, .lower = LOOP_B},
        {.index = LOOP_B},
    };
    links_place(&(struct links){items, COUNT_OF(items), COUNT_OF(items)});
    static const struct {
        int one, other;
        bool in_series;
    } cases[] = {
        {VLAN_A, BOND, true},      {VLAN_B, SLAVE_B, true}, {BOND, SLAVE_A, true},
        {RELAY, LONE, true},       {BRIDGE, BOND, true},    {BRIDGE, RELAY, true},
        {SLAVE_A, SLAVE_B, false}, {VLAN_A, VLAN_B, false}, {BOND, LONE, false},
        {SLAVE_A, LONE, false},    {LOOP_A, LONE, false},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_int_equal(
            places_in_series(&items[cases[i].one - 1].place, &items[cases[i].other - 1].place),
            cases[i].in_series);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_first_and_last_windows_are_partial),
        cmocka_unit_test(a_late_close_spoils_both_neighbours),
        cmocka_unit_test(a_step_within_a_window_marks_it),
        cmocka_unit_test(a_small_step_back_repeats_no_window),
        cmocka_unit_test(after_a_large_step_windows_follow_the_clock),
        cmocka_unit_test(one_window_spans_the_whole_capture),
        cmocka_unit_test(a_full_queue_joins_windows_and_loses_nothing),
        cmocka_unit_test(stacked_interfaces_are_in_series_and_siblings_are_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
