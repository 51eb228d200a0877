// SPDX-License-Identifier: MIT
#include "userspace/apps/simulate/request_log.h"

#include "userspace/base/memory.h"
#include "userspace/base/spool.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { RECENT_CAPACITY = 1 << 17 };

static int flush(struct request_log *log)
{
    if (!log->file)
        log->file = nameless_file(&log->folder);
    if (!log->file ||
        fwrite(log->recent, sizeof *log->recent, RECENT_CAPACITY, log->file) != RECENT_CAPACITY ||
        fflush(log->file) != 0)
        return failure("cannot keep the requests in %s: %s: set TMPDIR to a folder with room for "
                       "%zu bytes a request",
                       log->folder, strerror(errno), sizeof *log->recent);
    log->in_file = log->count;
    return 0;
}

int request_log_add(struct request_log *log, struct request request)
{
    if (!log->recent)
        log->recent = allocate(RECENT_CAPACITY, sizeof *log->recent);
    if (log->count - log->in_file == RECENT_CAPACITY && flush(log) < 0)
        return -1;
    log->recent[log->count++ - log->in_file] = request;
    return 0;
}

ssize_t request_log_read(const struct request_log *log, uint64_t position, struct request *requests,
                         size_t capacity)
{
    bool from_file = position < log->in_file;
    uint64_t left = (from_file ? log->in_file : log->count) - position;
    size_t count = left < capacity ? left : capacity, bytes = count * sizeof *requests;
    if (!from_file) {
        memcpy(requests, log->recent + (position - log->in_file), bytes);
        return (ssize_t)count;
    }
    ssize_t got = pread(fileno(log->file), requests, bytes, (off_t)(position * sizeof *requests));
    if (got != (ssize_t)bytes)
        return failure("cannot read the requests back from %s: %s", log->folder,
                       got < 0 ? strerror(errno) : "the file has shrunk");
    return (ssize_t)count;
}

void request_log_clear(struct request_log *log)
{
    free(log->recent);
    if (log->file)
        fclose(log->file);
    *log = (struct request_log){0};
}
