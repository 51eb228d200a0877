// SPDX-License-Identifier: MIT
/* Sums records by key, a batch at a time. A record is a few 64-bit words: counters, then the key.
 *
 * Records lie densely in one array. An open-addressed index, at most half full, holds in each slot
 * a record's number (from 1) in the bits of `slot_mask`, and more of its hash in the rest. Adding
 * is inlined, so that each shape of record gets straight-line code. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct record_shape {
    size_t counters, words;
};

/* All zeros is an empty table. */
struct sum_table {
    uint64_t *records; /* in the order first seen */
    size_t count;
    uint32_t *slots;
    uint32_t slot_mask;
};

enum { SUM_BATCH = 128 };

void sum_table_reserve(struct sum_table *table, struct record_shape shape, size_t count);

/* Empties it, and keeps its memory if it made good use of it. */
void sum_table_empty(struct sum_table *table);

/* Leaves an empty table. */
void sum_table_free(struct sum_table *table);

#define SUM_INLINE static inline __attribute__((always_inline))

/* Whoever sends traffic chooses its addresses, so the hash must be one that they cannot foresee.
 * The order of the records does not depend on it. */
extern uint64_t sum_table_seeds[2];

SUM_INLINE size_t sum_table_capacity(const struct sum_table *table)
{
    return ((size_t)table->slot_mask + 1) / 2;
}

SUM_INLINE uint64_t sum_table_fold(uint64_t hash, uint64_t word)
{
    unsigned __int128 product =
        (unsigned __int128)(hash ^ sum_table_seeds[0]) * (word ^ sum_table_seeds[1]);
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

SUM_INLINE uint32_t sum_table_hash(const uint64_t *record, struct record_shape shape)
{
    size_t word = shape.counters;
    uint64_t hash = shape.words - word > 1 ? record[word++] : 0;
    for (; word < shape.words; word++)
        hash = sum_table_fold(hash, record[word]);
    return (uint32_t)(hash * UINT64_C(0x9e3779b97f4a7c15) >> 32);
}

/* The first slot from `at` on that is empty or holds `hash`. */
SUM_INLINE uint32_t sum_table_probe(const struct sum_table *table, uint32_t hash, uint32_t at)
{
    for (;; at++) {
        uint32_t slot = table->slots[at & table->slot_mask];
        if ((slot ^ hash) <= table->slot_mask || slot == 0)
            return at & table->slot_mask;
    }
}

SUM_INLINE uint64_t *sum_table_record(const struct sum_table *table, struct record_shape shape,
                                      uint32_t at)
{
    return table->records + ((table->slots[at] & table->slot_mask) - 1) * shape.words;
}

/* The record with `record`'s key, or NULL. `*at` is a result of sum_table_probe, and moves on to
 * the slot that holds the record or would. */
SUM_INLINE uint64_t *sum_table_find(const struct sum_table *table, struct record_shape shape,
                                    const uint64_t *record, uint32_t hash, uint32_t *at)
{
    for (; table->slots[*at] != 0; *at = sum_table_probe(table, hash, *at + 1)) {
        uint64_t *known = sum_table_record(table, shape, *at), difference = 0;
        for (size_t word = shape.counters; word < shape.words; word++)
            difference |= known[word] ^ record[word];
        if (__builtin_expect(difference == 0, true))
            return known;
    }
    return NULL;
}

/* Room for a record in a table that has some, at the slot where it was not found. */
SUM_INLINE uint64_t *sum_table_insert(struct sum_table *table, struct record_shape shape,
                                      uint32_t hash, uint32_t at)
{
    table->slots[at] = (hash & ~table->slot_mask) | (uint32_t)++table->count;
    return table->records + (table->count - 1) * shape.words;
}

/* Probes for a batch of hashes, in two passes, so that their slots and then their records are
 * fetched from memory at once. */
SUM_INLINE void sum_table_fetch(const struct sum_table *table, struct record_shape shape,
                                const uint32_t *hashes, size_t count, uint32_t *places)
{
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(&table->slots[hashes[i] & table->slot_mask]);
    for (size_t i = 0; i < count; i++) {
        places[i] = sum_table_probe(table, hashes[i], hashes[i]);
        if (table->slots[places[i]] != 0) {
            const uint64_t *known = sum_table_record(table, shape, places[i]);
            __builtin_prefetch(known, 1);
            __builtin_prefetch(known + shape.words - 1, 1);
        }
    }
}

/* Adds up to SUM_BATCH records. */
SUM_INLINE void sum_table_add(struct sum_table *shared, struct record_shape shape,
                              const uint64_t *records, size_t count)
{
    if (shared->count + count > sum_table_capacity(shared))
        sum_table_reserve(shared, shape, shared->count + count);
    struct sum_table table = *shared; /* a copy stays in registers */
    uint32_t hashes[SUM_BATCH], places[SUM_BATCH];
    for (size_t i = 0; i < count; i++)
        hashes[i] = sum_table_hash(records + i * shape.words, shape);
    sum_table_fetch(&table, shape, hashes, count, places);
    for (size_t i = 0; i < count; i++) {
        const uint64_t *record = records + i * shape.words;
        uint64_t *known = sum_table_find(&table, shape, record, hashes[i], &places[i]);
        if (!known)
            memcpy(sum_table_insert(&table, shape, hashes[i], places[i]), record,
                   shape.words * sizeof *record);
        for (size_t word = 0; known && word < shape.counters; word++)
            known[word] += record[word];
    }
    shared->count = table.count;
}
