// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The layout of the maps, shared by the kernel program and the collector.
 *
 * A packet counts in the first of these that has its flow:
 *   1. a small cache of busy flows that belongs to one CPU, which takes no atomic instruction;
 *   2. an array of flows that all CPUs share, which takes every new flow while it has room;
 *   3. the cache again, with a hash map behind it that only remembers which flows have counted.
 * A flow that loses its place in a cache hands its counts on to a hash map of rack pairs.
 * Every table comes in two banks: packets count in one while the collector empties the other. */
#pragma once

#include "bpf/facts.h"
#include "bpf/packet_flow.h"

#include <stdbool.h>

enum { BANKS = 2 };

/* The slots in a row that a flow may take. A bank of the array ends with as many spare ones. */
enum { ARRAY_PROBES = 16 };

/* Fixed when the program is loaded. */
struct kernel_settings {
    __u32 slot_mask;         /* the slots in one cache, less one */
    __u32 array_slots;       /* in one bank of the array, without the spare ones */
    __u32 group_masks[2][4]; /* --group, for IPv4 and IPv6 */
    struct tunnel_ports tunnel_ports;
    bool listed_racks; /* --racks */
    bool decap;
    __u8 ways; /* --direction */
};

/* Changed by the collector while packets flow. */
struct kernel_switches {
    __u32 bank;
    __u32 racks_edition; /* counts reloads; its lowest bit picks one of two sets of prefixes */
    __u32 overlap;
};

enum { RACK_ID_OTHER, RACK_ID_GROUP4, RACK_ID_GROUP6, RACK_ID_FIRST_LISTED };

struct rack_ids {
    __u32 src, dst;
};

/* With listed racks, the map's keys end after `ids`. */
struct pair_key {
    struct rack_ids ids;
    __u32 src_group[4], dst_group[4];
};

struct pair_counts {
    __u64 flows, packets, bytes;
};

struct known_flow {
    struct rack_ids ids;
    __u32 racks_edition;
};

/* One cache line. All zeros while it is free. */
struct flow_slot {
    struct packet_flow
        flow; /* `spare` is the racks' edition, doubled, plus 1 for later fragments */
    struct rack_ids ids;
    __u64 packets; /* plus SLOT_NEW_FLOW if the flow has not been counted yet */
    __u64 bytes;
};

#define SLOT_NEW_FLOW (1ULL << 63)

struct prefix_key {
    __u32 bits; /* counted from `set` */
    __u16 set, version;
    __u32 address[4];
};

enum { PREFIX_KEY_FIXED_BITS = 32 };

/* Why packets went to (lost). */
enum loss_cause { LOSS_TABLE_FULL, LOSS_NO_MEMORY, LOSS_MAP_ERROR, LOSS_CAUSES };

/* One for each CPU and bank. */
struct tally {
    struct pair_counts lost[LOSS_CAUSES];
    __u64 untracked_flows[LOSS_CAUSES];
    __u64 frames_without_ip, malformed_frames, duplicate_packets, opened_packets;
    __u64 slots_filled, flows_added, pairs_added; /* in the array and the two hash maps */
    __u64 latest_print;                           /* of the last packet to leave a trail */
} __attribute__((aligned(64)));

static inline void copy_group(__u32 id, const __u32 address[4], const volatile __u32 masks[2][4],
                              __u32 group[4])
{
    if (id == RACK_ID_GROUP4) {
        group[0] = address[0] & masks[0][0];
    } else if (id == RACK_ID_GROUP6) {
        for (int word = 0; word < 4; word++)
            group[word] = address[word] & masks[1][word];
    }
}

static inline struct pair_key pair_of_slot(const struct flow_slot *slot,
                                           const volatile struct kernel_settings *settings)
{
    struct pair_key key = {.ids = slot->ids};
    copy_group(key.ids.src, slot->flow.src, settings->group_masks, key.src_group);
    copy_group(key.ids.dst, slot->flow.dst, settings->group_masks, key.dst_group);
    return key;
}

static inline struct pair_counts counts_of_slot(const struct flow_slot *slot)
{
    return (struct pair_counts){slot->packets >= SLOT_NEW_FLOW, slot->packets & ~SLOT_NEW_FLOW,
                                slot->bytes};
}
