// SPDX-License-Identifier: MIT
/* Reads files of any format into windows. */
#pragma once

#include "userspace/sources/files/input_files.h"

/* Reads all `files` to their end, then gives `taker->take` the windows that have rows, in time
 * order, each once. A file without times is a window of its own, with start = end = 0; those come
 * first, in the order given. `*read` is how many files were read whole. */
int input_read(const struct input_files *files, const struct input_options *options,
               const struct window_taker *taker, size_t *read);
