// SPDX-License-Identifier: MIT
/* Bytes set aside until they are read back. The last few stay in memory; the rest go to a file in
 * $TMPDIR or /var/tmp that has no name, so that nothing can be left behind. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* Start it with the first field. */
struct spool {
    const char *contents; /* for messages */
    FILE *file;
    const char *folder;
    uint64_t file_size;
    uint8_t *tail; /* what comes after the file */
    size_t tail_size, tail_capacity;
    uint8_t *run; /* the last one read */
    size_t run_capacity;
};

int spool_append(struct spool *spool, const void *bytes, size_t size);

/* Any number of threads may read at once. */
int spool_read(const struct spool *spool, uint64_t offset, void *to, size_t size);

/* A spool can hold many chains of runs. This is the newest run of one. All zeros is an empty chain.
 */
struct spool_chain {
    uint64_t offset;
    uint32_t size, kind;
};

/* `size` is not 0. */
int spool_push(struct spool *spool, struct spool_chain *chain, uint32_t kind, const void *bytes,
               uint32_t size);

/* Takes the newest run off a chain. Its bytes are aligned for any type, and live until the next
 * call. NULL on a failure. */
const void *spool_pop(struct spool *spool, struct spool_chain *chain);

void spool_free(struct spool *spool);
