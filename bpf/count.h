// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Adds traffic to the cache, the flow table and the pair table. */
#pragma once

#include "bpf/state.h"

#include <linux/errno.h>

PACKET_INLINE enum loss_cause cause_of(long error)
{
    if (error == -E2BIG)
        return LOSS_TABLE_FULL;
    return error == -ENOMEM ? LOSS_NO_MEMORY : LOSS_MAP_ERROR;
}

/* Multicast, broadcast and unspecified addresses. */
PACKET_INLINE bool is_nobody(const __u32 address[4], __u8 version)
{
    __u8 first = *(const __u8 *)address;
    if (version == 4)
        return first >> 4 == 0xe || address[0] == 0xffffffff || address[0] == 0;
    return first == 0xff || (address[0] | address[1] | address[2] | address[3]) == 0;
}

PACKET_INLINE __u32 rack_of(const __u32 address[4], __u8 version, __u32 edition)
{
    if (!settings.listed_racks) {
        if (is_nobody(address, version))
            return RACK_ID_OTHER;
        return version == 4 ? RACK_ID_GROUP4 : RACK_ID_GROUP6;
    }
    struct prefix_key key = {
        .bits = PREFIX_KEY_FIXED_BITS + (version == 4 ? 32 : 128),
        .set = edition & 1,
        .version = version,
        .address = {address[0], address[1], address[2], address[3]},
    };
    const __u32 *id = bpf_map_lookup_elem(&prefixes, &key);
    return id ? *id : RACK_ID_OTHER;
}

/* Hands a slot's counts on to its pair, or to (lost). */
PACKET_INLINE void write_back(const struct cache_slot *slot, void *pairs, struct tally *tally)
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

/* Finds the racks of the flow that has just taken a slot, and whether it is new in this window. */
PACKET_INLINE void identify(struct cache_slot *slot, void *flows, struct tally *tally)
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
    found.ids.src = rack_of(flow.src, flow.version, found.racks_edition);
    found.ids.dst = rack_of(flow.dst, flow.version, found.racks_edition);
    slot->ids = found.ids;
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

/* Gives a slot to `flow`. A global function is verified once, however many paths lead to it. */
__noinline int take_slot(struct cache_slot *slot, const struct packet_flow *flow, __u32 bank);
__noinline int take_slot(struct cache_slot *slot, const struct packet_flow *flow, __u32 bank)
{
    struct tally *tally = tally_of_cpu(bank);
    if (!slot || !flow || !tally)
        return 0;
    if (slot->packets)
        write_back(slot, bank ? &pairs_1 : &pairs_0, tally);
    *slot = (struct cache_slot){.flow = *flow};
    identify(slot, bank ? &flows_1 : &flows_0, tally);
    return 0;
}

enum { FLOW_WORDS = sizeof(struct packet_flow) / sizeof(__u64) };

union flow_words {
    struct packet_flow flow;
    __u64 word[FLOW_WORDS];
};

PACKET_INLINE void count(const struct packet_flow *seen, bool later_fragment, __u32 packets,
                         __u32 bytes)
{
    union flow_words key = {*seen};
    key.flow.spare = (__u16)(switches.racks_edition << 1 | later_fragment);
    __u32 bank = switches.bank;

    const __u64 odd = 0x9e3779b97f4a7c15;
    __u64 hash = ((key.word[0] + 3 * key.word[1]) * odd + key.word[2] + 3 * key.word[3]) * odd;
    hash = (hash ^ hash >> 32 ^ key.word[4]) * odd;
    __u32 index =
        shelf_of_cpu(bank) * (settings.slot_mask + 1) + ((__u32)(hash >> 48) & settings.slot_mask);
    struct cache_slot *slot = bpf_map_lookup_elem(&caches, &index);
    if (!slot)
        return;

    const __u64 *held = (const __u64 *)&slot->flow;
    if ((held[0] ^ key.word[0]) | (held[1] ^ key.word[1]) | (held[2] ^ key.word[2]) |
        (held[3] ^ key.word[3]) | (held[4] ^ key.word[4])) {
        struct packet_flow flow = key.flow;
        take_slot(slot, &flow, bank);
    }
    slot->packets += packets;
    slot->bytes += bytes;
}
