// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Adds traffic to the tables that maps.h describes. */
#pragma once

#include "bpf/flow_array.h"

#include <linux/errno.h>

PACKET_INLINE enum loss_cause cause_of(long error)
{
    if (error == -E2BIG)
        return LOSS_TABLE_FULL;
    return error == -ENOMEM ? LOSS_NO_MEMORY : LOSS_MAP_ERROR;
}

/* Hands a slot's counts on to its pair, or to (lost). */
PACKET_INLINE void write_back(const struct flow_slot *slot, void *pairs, struct tally *tally)
{
    struct pair_key key = pair_of_slot(slot, &settings);
    struct pair_counts counts = counts_of_slot(slot);
    struct pair_counts *sum = bpf_map_lookup_elem(pairs, &key);
    if (!sum) {
        long error = bpf_map_update_elem(pairs, &key, &counts, BPF_NOEXIST);
        if (!error) {
            tally->pairs_added++;
            return;
        }
        /* Another CPU may have added it meanwhile. */
        sum = bpf_map_lookup_elem(pairs, &key);
        if (!sum)
            sum = &tally->lost[cause_of(error)];
    }
    if (counts.flows)
        __sync_fetch_and_add(&sum->flows, counts.flows);
    __sync_fetch_and_add(&sum->packets, counts.packets);
    __sync_fetch_and_add(&sum->bytes, counts.bytes);
}

/* For a flow that the array does not hold: finds its racks, and whether it is new in this window.
 */
PACKET_INLINE void identify(struct flow_slot *slot, void *flows, struct tally *tally)
{
    struct packet_flow flow = slot->flow;
    bool later_fragment = flow.spare & 1;
    struct known_flow found = {.racks_edition = flow.spare >> 1};
    flow.spare = 0;

    const struct known_flow *known = later_fragment ? NULL : bpf_map_lookup_elem(flows, &flow);
    if (known && known->racks_edition == found.racks_edition) {
        slot->ids = known->ids;
        return;
    }
    slot->ids = found.ids = racks_of(&flow, found.racks_edition);
    if (known || later_fragment)
        return;

    long error = bpf_map_update_elem(flows, &flow, &found, BPF_NOEXIST);
    if (error == -EEXIST)
        return;
    /* Without room it counts each time that it takes a slot: too often rather than never. */
    slot->packets = SLOT_NEW_FLOW;
    if (error)
        tally->untracked_flows[cause_of(error)]++;
    else
        tally->flows_added++;
}

/* A flow moves into the cache each time that it has sent this many packets without it. Sooner, and
 * many slow flows would spend their time pushing each other out. */
enum { PACKETS_TO_EARN_A_SLOT = 256 };

/* Counts a packet whose flow is not in `slot`. */
GLOBAL(count_uncached, struct flow_slot *slot, const union flow_words *key, __u32 bank,
       __u32 packets, __u32 bytes)
{
    if (!slot || !key)
        return 0;
    struct flow_slot *home = key->flow.spare & 1 ? NULL : flow_array_find(key, bank);
    /* It differs after a reload of the racks, and while another CPU fills the slot. */
    if (home && words_of(home)[LAST_WORD] == key->word[LAST_WORD]) {
        __u64 before = __sync_fetch_and_add(&home->packets, packets);
        __sync_fetch_and_add(&home->bytes, bytes);
        if (before % PACKETS_TO_EARN_A_SLOT + packets < PACKETS_TO_EARN_A_SLOT)
            return 0;
        packets = bytes = 0;
    }

    struct tally *tally = tally_of_cpu(bank);
    if (!tally)
        return 0;
    if (slot->packets)
        write_back(slot, bank ? &pairs_1 : &pairs_0, tally);
    *slot = (struct flow_slot){.flow = key->flow, .bytes = bytes};
    if (home)
        slot->ids = racks_of(&key->flow, key->flow.spare >> 1);
    else
        identify(slot, bank ? &flows_1 : &flows_0, tally);
    slot->packets += packets;
    return 0;
}

PACKET_INLINE void count(const struct packet_flow *seen, bool later_fragment, __u32 packets,
                         __u32 bytes)
{
    union flow_words key = {*seen};
    key.flow.spare = (__u16)(switches.racks_edition << 1 | later_fragment);
    __u32 bank = switches.bank;
    __u32 index = shelf_of_cpu(bank) * (settings.slot_mask + 1) +
                  ((__u32)(flow_hash(&key) >> 48) & settings.slot_mask);
    struct flow_slot *slot = bpf_map_lookup_elem(&caches, &index);
    if (!slot)
        return;

    if (addresses_differ(slot, &key) | (words_of(slot)[LAST_WORD] ^ key.word[LAST_WORD])) {
        /* A copy, so that the key itself can stay in registers. */
        union flow_words copy = key;
        count_uncached(slot, &copy, bank, packets, bytes);
        return;
    }
    slot->packets += packets;
    slot->bytes += bytes;
}
