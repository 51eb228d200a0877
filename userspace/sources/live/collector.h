// SPDX-License-Identifier: MIT
/* Live capture as a source of windows. */
#pragma once

#include "userspace/model/counting_options.h"
#include "userspace/sources/live/capture_options.h"
#include "userspace/sources/live/capture_totals.h"

/* Attaches to the interfaces, says "capturing on ...", and counts until a stop request or the end
 * of `duration`; then it detaches, and the last window is a partial one. NULL on a failure.
 *
 * Windows are closed on a thread of the collector's own, and queue until they are asked for. Every
 * window comes, empty ones too; one that was only partly observed is `incomplete`. They come in
 * time order unless the clock is set back, when the same start can come again with other packets.
 *
 * It catches SIGINT, SIGTERM and SIGHUP. It also gives up the calling thread's capabilities, but
 * for those to read and write files and those that the options ask for. Threads inherit that only
 * if they start afterwards, so call it before starting any. A program that root runs from here gets
 * root's usual capabilities. The options must outlive the source. */
struct window_source *collector_open(const struct capture_options *options,
                                     const struct counting_options *counting);

/* collector_open in two steps, for a command that has more to set up, and may fail at it, between
 * giving up capabilities and saying that it captures. The source must be closed either way. */
struct window_source *collector_attach(const struct capture_options *options,
                                       const struct counting_options *counting);
int collector_start(struct window_source *source);

/* Of all the windows closed so far. `source` is collector_open's; any thread may ask. */
struct capture_totals collector_totals(struct window_source *source);
