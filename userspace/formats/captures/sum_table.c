// SPDX-License-Identifier: MIT
#include "userspace/formats/captures/sum_table.h"

#include "userspace/base/memory.h"

#include <stdlib.h>
#include <sys/auxv.h>
#include <sys/mman.h>

enum { FIRST_SLOTS = 16, HUGE_PAGE_BYTES = 2 * 1024 * 1024 };

uint64_t sum_table_seeds[2];

__attribute__((constructor)) static void choose_seeds(void)
{
    memcpy(sum_table_seeds, (const void *)getauxval(AT_RANDOM), sizeof sum_table_seeds);
}

/* Large tables are read at random, so on small pages nearly every access misses the TLB too. */
static void *allocate_for_random_access(size_t size)
{
    if (size < HUGE_PAGE_BYTES)
        return reallocate(NULL, size, 1);
    void *memory;
    if (posix_memalign(&memory, HUGE_PAGE_BYTES, size) != 0)
        out_of_memory();
    madvise(memory, size, MADV_HUGEPAGE);
    return memory;
}

static void index_records(struct sum_table *table, struct record_shape shape)
{
    uint32_t mask = table->slot_mask, hashes[SUM_BATCH];
    for (uint32_t first = 0; first < table->count; first += SUM_BATCH) {
        size_t count = table->count - first < SUM_BATCH ? table->count - first : SUM_BATCH;
        for (uint32_t i = 0; i < count; i++) {
            hashes[i] = sum_table_hash(table->records + (first + i) * shape.words, shape);
            __builtin_prefetch(&table->slots[hashes[i] & mask], 1);
        }
        for (uint32_t i = 0; i < count; i++) {
            uint32_t at = hashes[i];
            while (table->slots[at & mask] != 0)
                at++;
            table->slots[at & mask] = (hashes[i] & ~mask) | (first + i + 1);
        }
    }
}

void sum_table_reserve(struct sum_table *table, struct record_shape shape, size_t count)
{
    size_t slots = FIRST_SLOTS, record_bytes = shape.words * sizeof *table->records;
    while (slots / 2 < count)
        slots *= 2;
    if (slots - 1 > UINT32_MAX)
        out_of_memory();
    free(table->slots);
    uint64_t *records = allocate_for_random_access(slots / 2 * record_bytes);
    if (table->count > 0)
        memcpy(records, table->records, table->count * record_bytes);
    free(table->records);
    table->records = records;
    table->slots = allocate_for_random_access(slots * sizeof *table->slots);
    memset(table->slots, 0, slots * sizeof *table->slots);
    table->slot_mask = (uint32_t)(slots - 1);
    index_records(table, shape);
}

void sum_table_empty(struct sum_table *table)
{
    if (table->count <= sum_table_capacity(table) / 16)
        sum_table_free(table);
    else
        memset(table->slots, 0, 2 * sum_table_capacity(table) * sizeof *table->slots);
    table->count = 0;
}

void sum_table_free(struct sum_table *table)
{
    free(table->records);
    free(table->slots);
    *table = (struct sum_table){0};
}
