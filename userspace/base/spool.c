// SPDX-License-Identifier: MIT
/* Each run is followed by its chain as it was before, so a chain of any length takes no memory. */
#include "userspace/base/spool.h"

#include "userspace/base/memory.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

enum { TAIL_BYTES = 256 * 1024 };

static int spool_failure(const struct spool *spool)
{
    return failure("%s: cannot keep %s in a temporary file: %s; set TMPDIR to a folder "
                   "with room",
                   spool->folder, spool->contents, strerror(errno));
}

static void open_file(struct spool *spool)
{
    /* /tmp is often held in memory. */
    spool->folder = getenv("TMPDIR");
    if (!spool->folder || !*spool->folder)
        spool->folder = access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
    char *path = format_text("%s/.racktree-XXXXXX", spool->folder);
    int descriptor = mkostemp(path, O_CLOEXEC);
    spool->file = descriptor >= 0 && unlink(path) == 0 ? fdopen(descriptor, "r+") : NULL;
    free(path);
}

int spool_append(struct spool *spool, const void *bytes, size_t size)
{
    if (spool->tail_size > 0 && spool->tail_size + size > TAIL_BYTES) {
        if (!spool->file)
            open_file(spool);
        if (!spool->file || fwrite(spool->tail, spool->tail_size, 1, spool->file) != 1 ||
            fflush(spool->file) != 0)
            return spool_failure(spool);
        spool->file_size += spool->tail_size;
        spool->tail_size = 0;
    }
    spool->tail = grow_array(spool->tail, &spool->tail_capacity, spool->tail_size + size, 1);
    memcpy(spool->tail + spool->tail_size, bytes, size);
    spool->tail_size += size;
    return 0;
}

int spool_read(const struct spool *spool, uint64_t offset, void *to, size_t size)
{
    assert(offset + size <= spool->file_size + spool->tail_size);
    size_t filed = offset < spool->file_size ? MIN(size, spool->file_size - offset) : 0;
    errno = EIO; /* for a short read */
    if (filed > 0 && pread(fileno(spool->file), to, filed, (off_t)offset) != (ssize_t)filed)
        return spool_failure(spool);
    if (filed < size)
        memcpy((char *)to + filed, spool->tail + (offset + filed - spool->file_size), size - filed);
    return 0;
}

int spool_push(struct spool *spool, struct spool_chain *chain, uint32_t kind, const void *bytes,
               uint32_t size)
{
    struct spool_chain before = *chain;
    *chain = (struct spool_chain){spool->file_size + spool->tail_size, size, kind};
    return spool_append(spool, bytes, size) == 0 ? spool_append(spool, &before, sizeof before) : -1;
}

const void *spool_pop(struct spool *spool, struct spool_chain *chain)
{
    size_t size = chain->size + sizeof *chain;
    spool->run = grow_array(spool->run, &spool->run_capacity, size, 1);
    if (spool_read(spool, chain->offset, spool->run, size) != 0)
        return NULL;
    memcpy(chain, spool->run + chain->size, sizeof *chain);
    return spool->run;
}

void spool_free(struct spool *spool)
{
    if (spool->file)
        fclose(spool->file);
    free(spool->tail);
    free(spool->run);
}
