/* Requests kept for replay in constant memory: all but the last few go to a nameless file. */
#ifndef RACKTREE_SPOOL_H
#define RACKTREE_SPOOL_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* Racks are numbered from 0. */
struct request {
    uint32_t src, dst;
};

/* All zeros is an empty spool. */
struct spool {
    uint64_t count;
    struct request *recent; /* those not in the file */
    uint64_t in_file;
    FILE *file;
};

int spool_add(struct spool *spool, struct request request);

/* Copies up to `capacity` requests from `position` on, which is below `count`. Returns how many, or
 * -1. Any number of threads may read at once. */
ssize_t spool_read(const struct spool *spool, uint64_t position, struct request *requests,
                   size_t capacity);

void spool_clear(struct spool *spool);

#endif
