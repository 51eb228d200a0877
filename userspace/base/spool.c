// SPDX-License-Identifier: MIT
/* Each run is followed by its chain as it was before, so a chain of any length takes no memory. */
#include "userspace/base/spool.h"

#include "userspace/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { TAIL_BYTES = 256 * 1024 };

static int spool_failure(const struct spool *spool)
{
    return failure("%s: cannot keep finished windows in a temporary file: %s; set TMPDIR to a "
                   "folder with room",
                   spool->folder, strerror(errno));
}

FILE *nameless_file(const char **folder)
{
    /* /tmp is often held in memory. */
    *folder = getenv("TMPDIR");
    if (!*folder || !**folder)
        *folder = access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
    char *path = format_text("%s/.racktree-XXXXXX", *folder);
    int descriptor = mkostemp(path, O_CLOEXEC);
    FILE *file = descriptor >= 0 && unlink(path) == 0 ? fdopen(descriptor, "r+") : NULL;
    free(path);
    return file;
}

static int write_file(struct spool *spool, const void *bytes, size_t size)
{
    if (!spool->file && (spool->file = nameless_file(&spool->folder)))
        setvbuf(spool->file, NULL, _IONBF, 0);
    if (!spool->file || (size > 0 && fwrite(bytes, size, 1, spool->file) != 1))
        return spool_failure(spool);
    spool->file_size += size;
    return 0;
}

int spool_push(struct spool *spool, struct spool_chain *chain, uint32_t kind, const void *bytes,
               uint32_t size)
{
    struct spool_chain before = *chain;
    *chain = (struct spool_chain){spool->file_size + spool->tail_size, size, kind};
    size_t needed = spool->tail_size + size + sizeof before;
    if (needed > TAIL_BYTES) {
        if (write_file(spool, spool->tail, spool->tail_size) != 0 ||
            write_file(spool, bytes, size) != 0)
            return -1;
        spool->tail_size = 0;
        return write_file(spool, &before, sizeof before);
    }
    spool->tail = grow_array(spool->tail, &spool->tail_capacity, needed, 1);
    memcpy(spool->tail + spool->tail_size, bytes, size);
    memcpy(spool->tail + spool->tail_size + size, &before, sizeof before);
    spool->tail_size = needed;
    return 0;
}

const void *spool_pop(struct spool *spool, struct spool_chain *chain)
{
    size_t size = chain->size + sizeof *chain;
    spool->run = grow_array(spool->run, &spool->run_capacity, size, 1);
    if (chain->offset >= spool->file_size) {
        memcpy(spool->run, spool->tail + (chain->offset - spool->file_size), size);
    } else {
        errno = EIO; /* for a short read */
        if (pread(fileno(spool->file), spool->run, size, (off_t)chain->offset) != (ssize_t)size) {
            spool_failure(spool);
            return NULL;
        }
    }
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
