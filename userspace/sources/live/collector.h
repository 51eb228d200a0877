// SPDX-License-Identifier: MIT
/* Counts live traffic into windows. */
#pragma once

#include "userspace/model/counting_options.h"
#include "userspace/sources/live/capture_options.h"
#include "userspace/sources/live/capture_totals.h"

/* Attaches to the interfaces. Once started it counts until a stop request or the end
 * of `duration`; then it detaches, and the last window is a partial one. NULL on a failure.
 *
 * Windows are closed on a thread of the collector's own, and queue until they are asked for. Every
 * window comes, empty ones too; one that was only partly observed is `incomplete`. They come in
 * time order unless the clock is set back, when the same start can come again with other packets.
 *
 * It catches SIGINT, SIGTERM and SIGHUP. It also gives up the calling thread's capabilities, but
 * for those to read and write files and those that the options ask for. Threads inherit that only
 * if they start afterwards, so call it before starting any. A program that root runs from here gets
 * root's usual capabilities. The options must outlive the collector. */
struct collector *collector_attach(const struct capture_options *options,
                                   const struct counting_options *counting);

/* Says "capturing on ...", and begins to close windows. */
int collector_start(struct collector *collector);

/* Waits for the next window, which the caller frees. 1 with a window, 0 at the end, or -1. */
int collector_next(struct collector *collector, struct window **window);

/* Of all the windows closed so far. Any thread may ask. */
struct capture_totals collector_totals(struct collector *collector);

void collector_close(struct collector *collector);
