// SPDX-License-Identifier: MIT
#include "userspace/services/state/decision_log.h"

#include "userspace/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

int64_t decision_log_size(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? status.st_size : 0;
}

int decision_log_append(const char *path, const char *text)
{
    FILE *log = fopen(path, "ae");
    bool written = log && fputs(text, log) >= 0 && fflush(log) == 0 && fdatasync(fileno(log)) == 0;
    int cause = errno;
    if (log)
        fclose(log);
    return written ? 0 : failure("%s: cannot write: %s", path, strerror(cause));
}

static bool holds_at(const char *path, int64_t offset, const char *text, size_t length)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    char *found = allocate(length, 1);
    bool same = pread(descriptor, found, length, offset) == (ssize_t)length &&
                memcmp(found, text, length) == 0;
    free(found);
    close(descriptor);
    return same;
}

int decision_log_complete(const char *path, const struct log_tail *tail)
{
    int64_t size = decision_log_size(path);
    if (size == 0 && (tail->offset > 0 || access(path, F_OK) != 0))
        return decision_log_append(path, "");
    int64_t written = size - tail->offset;
    if (written < 0 || (size_t)written > strlen(tail->text) ||
        !holds_at(path, tail->offset, tail->text, (size_t)written))
        return failure("%s: the log is damaged or was edited (it does not end as the state says) "
                       "and was left as it is: move it away, and a new one is begun",
                       path);
    return tail->text[written] ? decision_log_append(path, tail->text + written) : 0;
}
