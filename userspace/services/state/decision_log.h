// SPDX-License-Identifier: MIT
/* decisions.jsonl. Lines go into the state file first and are appended here afterwards, so a line
 * that a reader has seen is never taken back, and one that a crash cut off can be completed. */
#pragma once

#include "userspace/services/state/state.h"

/* Where the next line will go; 0 if there is no log. */
int64_t decision_log_size(const char *path);

/* Makes the log if there is none, and returns once `text` is on disk. */
int decision_log_append(const char *path, const char *text);

/* Appends what the log lacks of `tail`. A log that was rotated away is begun anew; any other that
 * does not fit the tail is a failure, and is left alone. */
int decision_log_complete(const char *path, const struct log_tail *tail);
