// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The flows of a window, open-addressed in one array that all CPUs share. A flow's key and counts
 * fill one cache line, so a packet waits for memory once; a hash map makes it wait several times.
 * No slot is freed before its window closes, so a flow that is not found once is never found. */
#pragma once

#include "bpf/racks.h"

enum { FLOW_WORDS = sizeof(struct packet_flow) / sizeof(__u64), LAST_WORD = FLOW_WORDS - 1 };

/* The last word has the ports, the protocol, the version and `spare`. It is 0 in a free slot. */
union flow_words {
    struct packet_flow flow;
    __u64 word[FLOW_WORDS];
};

/* The bits of the last word that one field takes. */
#define BITS_OF(field, ones) ((union flow_words){.flow.field = (ones)}.word[LAST_WORD])

/* Good in its high bits. `spare` plays no part. */
PACKET_INLINE __u64 flow_hash(const union flow_words *key)
{
    const __u64 odd = 0x9e3779b97f4a7c15;
    __u64 hash = ((key->word[0] + 3 * key->word[1]) * odd + key->word[2] + 3 * key->word[3]) * odd;
    return (hash ^ hash >> 32 ^ (key->word[LAST_WORD] & ~BITS_OF(spare, 0xffff))) * odd;
}

PACKET_INLINE volatile __u64 *words_of(struct flow_slot *slot)
{
    return (volatile __u64 *)&slot->flow;
}

PACKET_INLINE __u64 addresses_differ(struct flow_slot *slot, const union flow_words *key)
{
    const volatile __u64 *held = words_of(slot);
    return (held[0] ^ key->word[0]) | (held[1] ^ key->word[1]) | (held[2] ^ key->word[2]) |
           (held[3] ^ key->word[3]);
}

/* `slot`, computed from `value`, so that no processor reads through it before it has read that. */
PACKET_INLINE struct flow_slot *read_after(struct flow_slot *slot, __u64 value)
{
    __asm__("%1 &= 0; %0 += %1" : "+r"(slot), "+r"(value));
    return slot;
}

PACKET_INLINE void fill_claimed(struct flow_slot *slot, const union flow_words *key, __u32 bank)
{
    for (int word = 0; word < LAST_WORD; word++)
        words_of(slot)[word] = key->word[word];
    slot->ids = racks_of(&key->flow, key->flow.spare >> 1);
    slot->packets = SLOT_NEW_FLOW;
    __sync_lock_test_and_set(&words_of(slot)[LAST_WORD], key->word[LAST_WORD]);
    struct tally *tally = tally_of_cpu(bank);
    if (tally)
        tally->slots_filled++;
}

/* The flow's slot, which it takes if it is new; NULL if those that it may take are taken.
 *
 * A program cannot wait for another CPU to fill a slot. So the filler first puts the flow's hash in
 * the last word, under a version that no packet has, and the flow is known by that meanwhile. */
PACKET_INLINE struct flow_slot *flow_array_find(const union flow_words *key, __u32 bank)
{
    __u64 hash = flow_hash(key), claim = hash | BITS_OF(version, 0xff);
    __u32 first = bank * (settings.array_slots + ARRAY_PROBES) +
                  (__u32)((hash >> 32) * settings.array_slots >> 32);
    for (__u32 probe = 0; probe < ARRAY_PROBES && settings.array_slots; probe++) {
        __u32 index = first + probe;
        struct flow_slot *slot = bpf_map_lookup_elem(&flow_array, &index);
        if (!slot)
            break;
        volatile __u64 *last = &words_of(slot)[LAST_WORD];
        __u64 held = *last;
        if (!held && !(held = __sync_val_compare_and_swap(last, 0, claim))) {
            fill_claimed(slot, key, bank);
            return slot;
        }
        if (held == claim)
            return slot;
        if ((held ^ key->word[LAST_WORD]) & ~BITS_OF(spare, 0xffff))
            continue;
        if (!addresses_differ(read_after(slot, held), key))
            return slot;
    }
    return NULL;
}
