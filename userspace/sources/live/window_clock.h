// SPDX-License-Identifier: MIT
/* When live windows end, on a wall clock that may step and in a process that may stall. */
#pragma once

#include "userspace/model/window.h"

struct moment {
    int64_t wall, steady;
};

struct window_clock {
    int64_t length;  /* 0 is one window for the whole capture */
    int64_t start;   /* of the open window */
    int64_t offset;  /* wall less steady, when last looked at */
    bool incomplete; /* the open window's counts do not cover just its span */
};

struct window_clock window_clock_start(int64_t length, struct moment now);

/* Nanoseconds until the open window must close: 0 if now. Notices steps of the wall clock. */
int64_t window_clock_remaining(struct window_clock *clock, struct moment now);

/* Closes the open window, which is returned empty, and opens the one that holds `now`. The windows
 * between the two were missed. */
struct window *window_clock_close(struct window_clock *clock, struct moment now);

/* The open window, cut short. */
struct window *window_clock_finish(const struct window_clock *clock, struct moment now);
