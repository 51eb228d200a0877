// SPDX-License-Identifier: MIT
/* What a taker with a bookmark does while a pipe stays open: with --stream it takes the windows
 * that have closed, and without it says once that it waits. */
#pragma once

#include "userspace/formats/stream/stream.h"
#include "userspace/sources/interface/source.h"

struct pipe_wait {
    struct stream_waiter waiter;
    const struct window_taker *taker;
    int64_t first_wait, stop_seen; /* by clock_steady, or 0 */
    bool hinted;
    /* Set by the reader, if it wants: hands over the windows that end before the time of the last
     * record plus `lead`, which is negative until the pipe has been quiet for the grace. */
    int (*close_windows)(void *context, int64_t lead);
    void *context;
    int64_t grace;

    bool broken_off; /* the stream failed through no fault of its own: at a stop request, */
    int result;      /* or since the taker gave this */
};

struct pipe_wait pipe_wait_new(const struct source_request *request,
                               const struct window_taker *taker);
