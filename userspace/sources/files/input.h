// SPDX-License-Identifier: MIT
/* Reads any INPUT (demand files, tables, captures, folders of them, stdin) as windows. */
#pragma once

#include "userspace/formats/flows/input_options.h"

/* Reads all `paths` to their end, then hands over the windows that have rows, in time order, each
 * once. A file without times is a window of its own, with start = end = 0; those come first, in the
 * order given. `map` is that of the options. */
int input_read_windows(char *const *paths, size_t count, const struct input_options *options,
                       const struct rack_map *map, window_receiver *receive, void *context);

/* The sum of those windows, with every rack that the racks file lists. NULL on a failure. */
struct window *input_read_total(char *const *paths, size_t count,
                                const struct input_options *options);
