// SPDX-License-Identifier: MIT
/* The one hash table: numbers keys 0, 1, 2 ... as they come, for an array that its user keeps.
 *
 * A key is 64 bits and lies in its slot, so a look-up misses the cache once. Anything longer goes
 * by its hash, with a function that tells apart those which share one. */
#pragma once

#include "common/random.h"

#include <stdbool.h>
#include <stdlib.h>

#define HASH_ABSENT UINT32_MAX

struct __attribute__((packed)) hash_slot {
    uint64_t key;
    uint32_t ordinal; /* the number plus one; 0 in a free slot */
};

/* All zeros is an empty index. */
struct hash_index {
    struct hash_slot *slots;
    size_t size; /* a power of two */
    uint32_t count;
};

/* Whether the item with this number, which has the key, is the one sought. NULL if it must be. */
typedef bool hash_match(const void *sought, uint32_t number);

static inline struct hash_slot *hash_probe(const struct hash_index *index, uint64_t key,
                                           hash_match *match, const void *sought)
{
    for (size_t at = rt_mix(key);; at++) {
        struct hash_slot *slot = &index->slots[at & (index->size - 1)];
        if (!slot->ordinal || (slot->key == key && (!match || match(sought, slot->ordinal - 1))))
            return slot;
    }
}

static inline bool hash_index_double(struct hash_index *index)
{
    size_t size = index->size ? 2 * index->size : 8;
    struct hash_slot *slots = size <= HASH_ABSENT ? calloc(size, sizeof *slots) : NULL;
    if (!slots)
        return false;
    for (size_t i = 0; i < index->size; i++) {
        if (!index->slots[i].ordinal)
            continue;
        size_t at = rt_mix(index->slots[i].key);
        while (slots[at & (size - 1)].ordinal)
            at++;
        slots[at & (size - 1)] = index->slots[i];
    }
    free(index->slots);
    *index = (struct hash_index){slots, size, index->count};
    return true;
}

/* The key's number, or HASH_ABSENT. */
static inline uint32_t hash_index_find(const struct hash_index *index, uint64_t key,
                                       hash_match *match, const void *sought)
{
    return index->count ? hash_probe(index, key, match, sought)->ordinal - 1 : HASH_ABSENT;
}

/* The key's number, which is the former `count` if it is new. HASH_ABSENT if memory runs out. */
static inline uint32_t hash_index_add(struct hash_index *index, uint64_t key, hash_match *match,
                                      const void *sought)
{
    if (index->count >= index->size / 8 * 5 && !hash_index_double(index))
        return HASH_ABSENT;
    struct hash_slot *slot = hash_probe(index, key, match, sought);
    if (!slot->ordinal)
        *slot = (struct hash_slot){key, ++index->count};
    return slot->ordinal - 1;
}

static inline void hash_index_clear(struct hash_index *index)
{
    free(index->slots);
    *index = (struct hash_index){0};
}
