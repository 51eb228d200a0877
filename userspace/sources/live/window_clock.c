// SPDX-License-Identifier: MIT
#include "userspace/sources/live/window_clock.h"

#include "userspace/base/number.h"

/* How far a boundary may be off before the windows on both sides count as incomplete. */
static int64_t tolerance(const struct window_clock *clock)
{
    return clock->length / 4 < SECOND ? clock->length / 4 : SECOND;
}

struct window_clock window_clock_start(int64_t length, struct moment now)
{
    return (struct window_clock){
        .length = length,
        .start = window_start_of(now.wall, length ? length : SECOND),
        .offset = now.wall - now.steady,
        .incomplete = length != 0,
    };
}

int64_t window_clock_remaining(struct window_clock *clock, struct moment now)
{
    if (clock->length == 0)
        return INT64_MAX;
    int64_t step = now.wall - now.steady - clock->offset;
    clock->offset += step;
    if (step > tolerance(clock) || step < -tolerance(clock))
        clock->incomplete = true;

    /* A small step back only stretches the window; after a large one, hosts must line up again. */
    int64_t elapsed = now.wall - clock->start;
    return elapsed < -clock->length || elapsed >= clock->length ? 0 : clock->length - elapsed;
}

struct window *window_clock_close(struct window_clock *clock, struct moment now)
{
    struct window *window = window_new(clock->start, clock->start + clock->length);
    bool on_time = now.wall >= window->end && now.wall - window->end <= tolerance(clock);
    window->incomplete = clock->incomplete || !on_time;
    clock->start = window_start_of(now.wall, clock->length);
    clock->incomplete = !on_time;
    return window;
}

struct window *window_clock_finish(const struct window_clock *clock, struct moment now)
{
    int64_t end = clock->start + clock->length;
    if (clock->length == 0)
        end = window_start_of(now.wall > clock->start ? now.wall : clock->start, SECOND) + SECOND;
    struct window *window = window_new(clock->start, end);
    window->incomplete = clock->length != 0;
    return window;
}
