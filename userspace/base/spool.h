// SPDX-License-Identifier: MIT
/* Chains of byte runs, set aside until they are read back. The first few stay in memory; the rest
 * go to a temporary file that has no name, so that nothing can be left behind. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* A new file in $TMPDIR or /var/tmp that goes when it is closed. Sets `*folder`, for messages. NULL
 * with errno on a failure. */
FILE *nameless_file(const char **folder);

/* All zeros is an empty spool. */
struct spool {
    FILE *file;
    const char *folder;
    uint64_t file_size;
    uint8_t *tail; /* what comes after the file */
    size_t tail_size, tail_capacity;
    uint8_t *run; /* the last one read */
    size_t run_capacity;
};

/* The newest run of a chain. All zeros is an empty chain. */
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
