// SPDX-License-Identifier: MIT
/* Puts input of any order into windows in time order, in one pass and in memory that follows the
 * windows being counted. No window is known to be complete until the input ends, so those that seem
 * finished wait in a spool, and are merged there with whatever comes late. */
#pragma once

#include "userspace/sources/files/tally.h"

struct timeline;

struct timeline *timeline_new(void);
void timeline_free(struct timeline *timeline);

/* Where to count for the window that begins at `start`, until the next call. Its end is the latest
 * that was given. NULL on a failure. */
struct window_tally *timeline_open(struct timeline *timeline, int64_t start, int64_t end);

/* Hands over each window that has a row, with its flows summed by `racks`. */
int timeline_finish(struct timeline *timeline, struct flow_racks *racks, window_receiver *receive,
                    void *context);

/* Hands over and forgets those that end before `time`, for input that is in order. Call it before
 * anything is counted too: nothing goes to the spool from then on, since that never shrinks. */
int timeline_close(struct timeline *timeline, int64_t time, struct flow_racks *racks,
                   window_receiver *receive, void *context);
