// SPDX-License-Identifier: MIT
/* Requests kept for replay in constant memory: all but the last few go to a nameless file. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* Racks are numbered from 0. */
struct request {
    uint32_t src, dst;
};

/* All zeros is an empty log. */
struct request_log {
    uint64_t count;
    struct request *recent; /* those not in the file */
    uint64_t in_file;
    FILE *file;
    const char *folder;
};

int request_log_add(struct request_log *log, struct request request);

/* Copies up to `capacity` requests from `position` on, which is below `count`. Returns how many, or
 * -1. Any number of threads may read at once. */
ssize_t request_log_read(const struct request_log *log, uint64_t position, struct request *requests,
                         size_t capacity);

void request_log_clear(struct request_log *log);
