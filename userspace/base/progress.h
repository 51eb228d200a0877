// SPDX-License-Identifier: MIT
/* A line with the share done and the time left, shown on a terminal once work has taken a while. */
#pragma once

#include <stdint.h>

struct progress {
    const char *label;
    int64_t began, drawn;
};

struct progress progress_begin(const char *label);

/* Cheap enough to call thousands of times a second. A negative `done` means that it is unknown. */
void progress_update(struct progress *progress, double done);

void progress_end(struct progress *progress);
