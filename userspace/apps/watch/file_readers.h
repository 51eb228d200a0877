// SPDX-License-Identifier: MIT
/* Hand examined files to a watcher and note them in its ledger, one function for each kind. */
#pragma once

#include "userspace/sources/files/listing.h"

/* What these can give beside 0, WATCH_STOPPED and -1: the fault, which has been reported, is the
 * input's, and the watcher can go on. */
enum { WATCH_BAD_INPUT = 2 };

/* How many hosts the files are from. They must be sorted by host. */
uint32_t count_hosts(struct listed_file *const *files, size_t count);

/* The window files of the one window at `start`, sorted by host. */
int read_window_files(struct watcher *watcher, int64_t start, struct listed_file *const *files,
                      size_t count);

/* Together, so that the windows that they share are summed. */
int read_timed_files(struct watcher *watcher, struct listed_file *const *files, size_t count);

/* As one window, or with --batch as many. */
int read_untimed_file(struct watcher *watcher, const struct listed_file *file);
