// SPDX-License-Identifier: MIT
#include "userspace/formats/captures/flow_racks.h"

#include "userspace/base/memory.h"
#include "userspace/base/weight.h"
#include "userspace/formats/captures/byte_order.h"

#include <stdlib.h>

/* A pair's record: its counts by weight kind, then both racks in one word. */
enum { PAIR_RACKS = WEIGHT_KINDS, PAIR_WORDS };
static const struct record_shape PAIR_SHAPE = {WEIGHT_KINDS, PAIR_WORDS};

/* Naming an address's rack is slow, and networks recur: a cache holds the last for each hash. */
enum { CACHE_BITS = 16 };

/* An address's bits as a number, from the top. */
typedef unsigned __int128 address_bits;

struct known_network {
    uint64_t high, low;
    uint32_t rack;
    uint32_t stamp; /* of the window and family for which it holds */
};

struct flow_racks {
    const struct rack_map *map;
    address_bits network_masks[FLOW_FAMILIES]; /* the bits that can decide a rack */
    struct window *window;
    uint32_t stamp;
    struct sum_table pairs;
    uint64_t other_packets;
    struct known_network cache[1 << CACHE_BITS];
};

static void keep_bits(struct flow_racks *racks, enum flow_family family, unsigned bits)
{
    if (bits > 0)
        racks->network_masks[family] |= ~(address_bits)0 << (128 - bits);
}

struct flow_racks *flow_racks_new(const struct rack_options *options, const struct rack_map *map)
{
    struct flow_racks *racks = allocate(1, sizeof *racks);
    racks->map = map;
    if (!options->racks_path) {
        /* The first byte tells multicast. */
        keep_bits(racks, FLOWS_IPV4, options->group.v4_bits > 8 ? options->group.v4_bits : 8);
        keep_bits(racks, FLOWS_IPV6, options->group.v6_bits > 8 ? options->group.v6_bits : 8);
    }
    size_t count;
    const struct rack_prefix *listed = rack_map_prefixes(map, &count);
    for (size_t i = 0; i < count; i++)
        keep_bits(racks, listed[i].prefix.version == 4 ? FLOWS_IPV4 : FLOWS_IPV6,
                  listed[i].prefix.length);
    return racks;
}

void flow_racks_free(struct flow_racks *racks)
{
    sum_table_free(&racks->pairs);
    free(racks);
}

void flow_racks_begin(struct flow_racks *racks, struct window *window)
{
    racks->window = window;
    racks->stamp += FLOW_FAMILIES;
}

static uint32_t look_up(struct flow_racks *racks, enum flow_family family, const uint8_t *address)
{
    struct prefix prefix = {.version = family == FLOWS_IPV4 ? 4 : 6};
    prefix.length = prefix_full_length(prefix.version);
    memcpy(prefix.bytes, address, prefix.length / 8);
    struct prefix_text storage;
    return names_add(&racks->window->racks, rack_map_find(racks->map, &prefix, &storage));
}

SUM_INLINE uint32_t rack_of(struct flow_racks *racks, enum flow_family family,
                            const uint8_t *address)
{
    address_bits bits = family == FLOWS_IPV4
                            ? (address_bits)read32(address, true) << 96
                            : (address_bits)read64(address, true) << 64 | read64(address + 8, true);
    /* The unspecified and broadcast addresses are not in the group of their neighbours. */
    if (address[0] != 0 && address[0] != 0xff)
        bits &= racks->network_masks[family];
    uint64_t high = (uint64_t)(bits >> 64), low = (uint64_t)bits;

    const uint64_t odd = UINT64_C(0x9e3779b97f4a7c15);
    uint64_t hash = (family == FLOWS_IPV4 ? high >> 32 : high * odd + low) * odd;
    struct known_network *known = &racks->cache[hash >> (64 - CACHE_BITS)];
    uint32_t stamp = racks->stamp + family;
    if (known->stamp != stamp || known->high != high || known->low != low)
        *known = (struct known_network){high, low, look_up(racks, family, address), stamp};
    return known->rack;
}

SUM_INLINE void add_batch(struct flow_racks *racks, enum flow_family family, const uint64_t *flows,
                          size_t count)
{
    uint64_t pairs[SUM_BATCH * PAIR_WORDS];
    for (size_t i = 0; i < count; i++) {
        const uint64_t *flow = flows + i * flow_words(family);
        const uint8_t *src = (const uint8_t *)(flow + FLOW_ADDRESSES);
        uint64_t *pair = pairs + i * PAIR_WORDS, src_rack = rack_of(racks, family, src);
        pair[PAIR_RACKS] =
            src_rack << 32 | rack_of(racks, family, src + (family == FLOWS_IPV4 ? 4 : 16));
        pair[WEIGHT_FLOWS] = !(flow[FLOW_TRANSPORT] & FLOW_LATER_FRAGMENTS);
        pair[WEIGHT_PACKETS] = flow[FLOW_PACKETS];
        pair[WEIGHT_BYTES] = flow[FLOW_BYTES];
    }
    sum_table_add(&racks->pairs, PAIR_SHAPE, pairs, count);
}

void flow_racks_add(struct flow_racks *racks, enum flow_family family, const uint64_t *records,
                    size_t count)
{
    for (size_t done = 0; done < count; done += SUM_BATCH) {
        size_t batch = count - done < SUM_BATCH ? count - done : SUM_BATCH;
        if (family == FLOWS_IPV4)
            add_batch(racks, FLOWS_IPV4, records + done * flow_words(family), batch);
        else
            add_batch(racks, FLOWS_IPV6, records + done * flow_words(family), batch);
    }
}

void flow_racks_end(struct flow_racks *racks)
{
    struct window *window = racks->window;
    uint32_t other = names_find(&window->racks, RACK_OTHER);
    for (size_t i = 0; i < racks->pairs.count; i++) {
        const uint64_t *pair = racks->pairs.records + i * PAIR_WORDS;
        uint32_t src = (uint32_t)(pair[PAIR_RACKS] >> 32), dst = (uint32_t)pair[PAIR_RACKS];
        struct counts *counts = window_cell(window, src, dst);
        for (int kind = 0; kind < WEIGHT_KINDS; kind++)
            counts->of[kind] = weight_sum(counts->of[kind], weight_of(pair[kind]));
        if (src == other || dst == other)
            racks->other_packets += pair[WEIGHT_PACKETS];
    }
    sum_table_empty(&racks->pairs);
}

uint64_t flow_racks_other_packets(const struct flow_racks *racks)
{
    return racks->other_packets;
}
