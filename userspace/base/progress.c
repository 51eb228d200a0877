// SPDX-License-Identifier: MIT
#include "userspace/base/progress.h"

#include "userspace/base/clock.h"
#include "userspace/base/message.h"
#include "userspace/base/number.h"

#include <stdio.h>

static const int64_t QUIET_TIME = SECOND / 2, REDRAW_TIME = SECOND / 5;

struct progress progress_begin(const char *label)
{
    return (struct progress){.label = label, .began = clock_steady()};
}

void progress_update(struct progress *progress, double done)
{
    int64_t now = clock_steady();
    if (now - progress->began < QUIET_TIME || now - progress->drawn < REDRAW_TIME)
        return;
    progress->drawn = now;

    double elapsed = (double)(now - progress->began) / (double)SECOND;
    char line[256];
    if (done > 0 && done <= 1) {
        long left = (long)(elapsed * (1 - done) / (done < 1e-6 ? 1e-6 : done) + 0.5);
        snprintf(line, sizeof line, "%.50s: %.0f%%, %ld:%02ld left", progress->label, 100 * done,
                 left / 60, left % 60);
    } else {
        snprintf(line, sizeof line, "%.50s: %.0f s so far", progress->label, elapsed);
    }
    message_transient(line);
}

void progress_end(struct progress *progress)
{
    if (progress->drawn)
        message_transient("");
    progress->drawn = 0;
}
