#include "userspace/simulate/spool.h"

#include "userspace/base/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { RECENT_CAPACITY = 1 << 17 };

static const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

static FILE *open_nameless(void)
{
    char *path = format_text("%s/racktree-XXXXXX", temporary_folder());
    int descriptor = mkstemp(path);
    if (descriptor >= 0)
        unlink(path);
    free(path);
    return descriptor < 0 ? NULL : fdopen(descriptor, "w+");
}

static int flush(struct spool *spool)
{
    if (!spool->file)
        spool->file = open_nameless();
    if (!spool->file ||
        fwrite(spool->recent, sizeof *spool->recent, RECENT_CAPACITY, spool->file) !=
            RECENT_CAPACITY ||
        fflush(spool->file) != 0)
        return failure("cannot keep the requests in %s: %s: set TMPDIR to a folder with room for "
                       "%zu bytes a request",
                       temporary_folder(), strerror(errno), sizeof *spool->recent);
    spool->in_file = spool->count;
    return 0;
}

int spool_add(struct spool *spool, struct request request)
{
    if (!spool->recent)
        spool->recent = allocate(RECENT_CAPACITY, sizeof *spool->recent);
    if (spool->count - spool->in_file == RECENT_CAPACITY && flush(spool) < 0)
        return -1;
    spool->recent[spool->count++ - spool->in_file] = request;
    return 0;
}

ssize_t spool_read(const struct spool *spool, uint64_t position, struct request *requests,
                   size_t capacity)
{
    bool from_file = position < spool->in_file;
    uint64_t left = (from_file ? spool->in_file : spool->count) - position;
    size_t count = left < capacity ? left : capacity, bytes = count * sizeof *requests;
    if (!from_file) {
        memcpy(requests, spool->recent + (position - spool->in_file), bytes);
        return (ssize_t)count;
    }
    ssize_t got = pread(fileno(spool->file), requests, bytes, (off_t)(position * sizeof *requests));
    if (got != (ssize_t)bytes)
        return failure("cannot read the requests back from %s: %s", temporary_folder(),
                       got < 0 ? strerror(errno) : "the file has shrunk");
    return (ssize_t)count;
}

void spool_clear(struct spool *spool)
{
    free(spool->recent);
    if (spool->file)
        fclose(spool->file);
    *spool = (struct spool){0};
}
