/* Records lie densely in one array. An open-addressed index, at most half full, holds in each slot
 * a record's number (from 1) in the bits of `slot_mask`, and more of its hash in the rest. */
#include "userspace/packets/flow_set.h"

#include "userspace/base/memory.h"

#include <stdlib.h>
#include <sys/auxv.h>

enum { FIRST_SLOTS = 16 };

#define HOT static inline __attribute__((always_inline))

/* Whoever sends traffic chooses its addresses, so the hash must be one that they cannot foresee.
 * The order of the records does not depend on it. */
static uint64_t seeds[2];

__attribute__((constructor)) static void choose_seeds(void)
{
    memcpy(seeds, (const void *)getauxval(AT_RANDOM), sizeof seeds);
}

HOT uint64_t mix(uint64_t a, uint64_t b)
{
    unsigned __int128 product = (unsigned __int128)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

HOT uint32_t hash_of(const uint64_t *record, size_t words)
{
    uint64_t hash = record[FLOW_TRANSPORT];
    for (size_t i = FLOW_ADDRESSES; i < words; i++)
        hash = mix(hash ^ seeds[0], record[i] ^ seeds[1]);
    return (uint32_t)(hash * UINT64_C(0x9e3779b97f4a7c15) >> 32);
}

HOT bool same_flow(const uint64_t *a, const uint64_t *b, size_t words)
{
    uint64_t difference = 0;
    for (size_t i = FLOW_TRANSPORT; i < words; i++)
        difference |= a[i] ^ b[i];
    return difference == 0;
}

/* The first slot from `at` on that is empty or holds `hash`. */
HOT uint32_t probe(const struct flow_list *list, uint32_t hash, uint32_t at)
{
    for (;; at++) {
        uint32_t slot = list->slots[at & list->slot_mask];
        if ((slot ^ hash) <= list->slot_mask || slot == 0)
            return at & list->slot_mask;
    }
}

static size_t capacity_of(const struct flow_list *list)
{
    return ((size_t)list->slot_mask + 1) / 2;
}

static void make_room(struct flow_list *list, size_t needed, size_t words)
{
    size_t slots = FIRST_SLOTS;
    while (slots / 2 < needed)
        slots *= 2;
    if (slots - 1 > UINT32_MAX)
        out_of_memory();
    list->records = reallocate(list->records, slots / 2, words * sizeof *list->records);
    free(list->slots);
    list->slots = allocate(slots, sizeof *list->slots);
    uint32_t mask = list->slot_mask = (uint32_t)(slots - 1);
    for (uint32_t i = 0; i < list->count; i++) {
        uint32_t hash = hash_of(list->records + i * words, words), at = hash;
        while (list->slots[at & mask] != 0)
            at++;
        list->slots[at & mask] = (hash & ~mask) | (i + 1);
    }
}

HOT uint64_t *record_in(const struct flow_list *list, uint32_t slot, size_t words)
{
    return list->records + ((slot & list->slot_mask) - 1) * words;
}

HOT void add_record(struct flow_list *list, const uint64_t *record, uint32_t hash, uint32_t at,
                    size_t words)
{
    for (; list->slots[at] != 0; at = probe(list, hash, at + 1)) {
        uint64_t *known = record_in(list, list->slots[at], words);
        if (__builtin_expect(same_flow(known, record, words), true)) {
            known[FLOW_PACKETS] += record[FLOW_PACKETS];
            known[FLOW_BYTES] += record[FLOW_BYTES];
            return;
        }
    }
    memcpy(list->records + list->count * words, record, words * sizeof *record);
    list->slots[at] = (hash & ~list->slot_mask) | (uint32_t)++list->count;
}

/* In three passes, so that the slots and then the records of a whole batch are fetched at once. */
HOT void add_batch(struct flow_list *shared, const uint64_t *records, size_t count, size_t words)
{
    if (shared->count + count > capacity_of(shared))
        make_room(shared, shared->count + count, words);
    struct flow_list list = *shared; /* a copy stays in registers */
    uint32_t hashes[FRAME_BATCH], places[FRAME_BATCH];
    for (size_t i = 0; i < count; i++) {
        hashes[i] = hash_of(records + i * words, words);
        __builtin_prefetch(&list.slots[hashes[i] & list.slot_mask]);
    }
    for (size_t i = 0; i < count; i++) {
        places[i] = probe(&list, hashes[i], hashes[i]);
        if (list.slots[places[i]] != 0) {
            const uint64_t *known = record_in(&list, list.slots[places[i]], words);
            __builtin_prefetch(known, 1);
            __builtin_prefetch(known + words - 1, 1);
        }
    }
    for (size_t i = 0; i < count; i++)
        add_record(&list, records + i * words, hashes[i], places[i], words);
    shared->count = list.count;
}

void flow_set_add(struct flow_set *set, enum flow_family family, const uint64_t *records,
                  size_t count)
{
    while (count > 0) {
        size_t batch = count < FRAME_BATCH ? count : FRAME_BATCH;
        if (family == FLOWS_IPV4)
            add_batch(&set->families[family], records, batch, flow_words(FLOWS_IPV4));
        else
            add_batch(&set->families[family], records, batch, flow_words(FLOWS_IPV6));
        records += batch * flow_words(family);
        count -= batch;
    }
}

size_t flow_set_bytes(const struct flow_set *set)
{
    size_t words = 0;
    for (enum flow_family family = 0; family < FLOW_FAMILIES; family++)
        words += set->families[family].count * flow_words(family);
    return words * sizeof(uint64_t);
}

static void free_list(struct flow_list *list)
{
    free(list->records);
    free(list->slots);
    *list = (struct flow_list){0};
}

void flow_set_empty(struct flow_set *set)
{
    for (struct flow_list *list = set->families; list < set->families + FLOW_FAMILIES; list++) {
        if (list->count <= capacity_of(list) / 16)
            free_list(list);
        else
            memset(list->slots, 0, 2 * capacity_of(list) * sizeof *list->slots);
        list->count = 0;
    }
}

void flow_set_free(struct flow_set *set)
{
    for (enum flow_family family = 0; family < FLOW_FAMILIES; family++)
        free_list(&set->families[family]);
}
