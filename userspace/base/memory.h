// SPDX-License-Identifier: MIT
/* Allocation that cannot fail: out of memory, the program says so, removes its unfinished output
 * and exits with 1. */
#pragma once

#include "common/check.h"
#include "common/hash_index.h"
#include "userspace/base/message.h"

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

_Noreturn void out_of_memory(void);

/* Zeroed. */
__attribute__((returns_nonnull)) void *allocate(size_t count, size_t size);
__attribute__((returns_nonnull)) void *reallocate(void *items, size_t count, size_t size);

/* `items` with room for `needed` of them; doubles `*capacity` as it must. */
void *grow_array(void *items, size_t *capacity, size_t needed, size_t size);

__attribute__((returns_nonnull)) char *copy_text(const char *text);
__attribute__((returns_nonnull)) char *format_text(const char *format, ...) PRINTF_LIKE(1);

/* Text that is written as a stream. It must stay where it is until it is finished. */
struct draft {
    FILE *out;
    char *text;
    size_t length;
};

FILE *draft_begin(struct draft *draft);
/* Returns the text, to be freed. */
char *draft_finish(struct draft *draft);

static inline uint32_t index_add(struct hash_index *index, uint64_t key, hash_match *match,
                                 const void *sought)
{
    uint32_t number = hash_index_add(index, key, match, sought);
    if (number == HASH_ABSENT)
        out_of_memory();
    return number;
}

/* Bytes that this process can still take: the least of free memory, its cgroups' limits and its
 * resource limits. */
uint64_t memory_available(void);
