// SPDX-License-Identifier: MIT
#include "userspace/sources/interface/source.h"

#include "userspace/base/message.h"
#include "userspace/base/number.h"

#include <assert.h>

static int take_next(const struct window_taker *taker, struct window *window)
{
    int64_t start = window->start, end = window->end, hosts = window->hosts;
    int result = taker->take(taker->context, window);
    struct bookmark *bookmark = taker->bookmark;
    if (result != 0 || !bookmark)
        return result;
    bookmark->recent_starts[bookmark->windows % HOST_WINDOWS] = bookmark->last_start = start;
    bookmark->recent_hosts[bookmark->windows++ % HOST_WINDOWS] = hosts;
    bookmark->last_end = end;
    bookmark->unsaved = true;
    return 0;
}

int hand_over(const struct window_taker *taker, struct window *window)
{
    int result = take_next(taker, window);
    if (result == 0 && taker->bookmark)
        bookmark_note(taker->bookmark, LEDGER_DECIDED, taker->bookmark->last_start);
    return result;
}

int hand_over_late(const struct window_taker *taker, struct window *window)
{
    assert(bookmark_has_window(taker->bookmark, window->start));
    int result = taker->take_late(taker->context, window);
    taker->bookmark->unsaved |= result == 0;
    return result;
}

int hand_over_untimed(const struct window_taker *taker, struct window *window,
                      const struct input_options *input)
{
    int64_t length = input->counting.window.nanoseconds;
    window->start = taker->bookmark->last_end;
    if (!__builtin_add_overflow(window->start, length > 0 ? length : SECOND, &window->end))
        return take_next(taker, window);
    window_free(window);
    return failure("the windows have run past the year 2262: give a shorter --window");
}

int check_rack_count(const struct window *window, const char *what)
{
    if (window->racks.count <= MAX_RACKS)
        return 0;
    return failure("%s has more than %s racks: join addresses into racks with --group or --racks",
                   what, number_grouped(MAX_RACKS).text);
}

static int add_to_sum(void *context, struct window *window)
{
    struct window *sum = context;
    window_merge(sum, window);
    if (sum->start == sum->end)
        sum->start = window->start;
    sum->end = window->end;
    window_free(window);
    return check_rack_count(sum, "the input");
}

struct window_taker sum_taker(struct window *sum, const struct rack_map *map)
{
    return (struct window_taker){.take = add_to_sum, .context = sum, .map = map, .sum = sum};
}
