// SPDX-License-Identifier: MIT
#include "userspace/sources/files/pipe_wait.h"

#include "userspace/base/clock.h"
#include "userspace/base/message.h"
#include "userspace/base/number.h"
#include "userspace/base/stop.h"

#define HINT_AFTER (3 * SECOND)
/* What a pipe holds cannot be had again, so a stop request leaves this long to read it. */
#define DRAIN_TIME (SECOND / 2)

static bool hint(struct stream_waiter *waiter, int64_t quiet)
{
    (void)quiet;
    struct pipe_wait *wait = (struct pipe_wait *)waiter;
    if (!wait->first_wait)
        wait->first_wait = clock_steady();
    if (!wait->hinted && clock_steady() - wait->first_wait >= HINT_AFTER) {
        message_note("waiting for the end of the input before deciding, since it may come in any "
                     "order: if it never ends, give --stream");
        wait->hinted = true;
    }
    return true;
}

static bool keep_up(struct stream_waiter *waiter, int64_t quiet)
{
    struct pipe_wait *wait = (struct pipe_wait *)waiter;
    if (wait->close_windows)
        wait->result = wait->close_windows(wait->context, quiet - wait->grace);
    if (wait->result == 0)
        wait->result = wait->taker->checkpoint(wait->taker->context, quiet > 0);
    if (stop_requested() && !wait->stop_seen)
        wait->stop_seen = clock_steady();
    wait->broken_off =
        wait->result != 0 || (wait->stop_seen && clock_steady() - wait->stop_seen >= DRAIN_TIME);
    return !wait->broken_off;
}

struct pipe_wait pipe_wait_new(const struct source_request *request,
                               const struct window_taker *taker)
{
    return (struct pipe_wait){
        {request->stream ? keep_up : hint, request->stream}, taker, .grace = request->grace};
}
