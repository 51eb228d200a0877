// SPDX-License-Identifier: MIT
/* Writes windows as demand CSV: to stdout, to one file, or to a folder with a file for each. */
#pragma once

#include "userspace/model/window.h"

enum demand_sink_mode {
    /* A conversion can be repeated: it replaces files, and nothing shows until it has finished. */
    SINK_CONVERSION,
    /* Live counts cannot be had again: each window shows at once, and no file is replaced. */
    SINK_LIVE,
};

struct demand_sink;

/* NULL or "-" is stdout. A folder is a path that is one or ends in a slash, and under SINK_LIVE any
 * path. NULL on a failure. */
struct demand_sink *demand_sink_open(const char *path, enum demand_sink_mode mode);

/* Keeps the command from reading the files in a folder that a conversion may replace. */
void demand_sink_guard(const struct demand_sink *sink);

/* From now on, removes this host's files from the folder once their windows began more than
 * `retention` before the one being written. */
void demand_sink_retain(struct demand_sink *sink, int64_t retention);

int demand_sink_write(struct demand_sink *sink, const struct window *window);

/* Frees the sink. Unless `complete`, a conversion leaves no file behind. */
int demand_sink_close(struct demand_sink *sink, bool complete);
