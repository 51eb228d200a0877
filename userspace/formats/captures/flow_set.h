// SPDX-License-Identifier: MIT
/* The flows of one window, each with its packets and bytes. */
#pragma once

#include "userspace/formats/captures/frame.h"
#include "userspace/formats/captures/sum_table.h"

#include <endian.h>

/* IPv4 flows are kept apart, in records little more than half as large. */
enum flow_family { FLOWS_IPV4, FLOWS_IPV6, FLOW_FAMILIES };

/* A record is an array of words: these, then the source and destination address. */
enum { FLOW_PACKETS, FLOW_BYTES, FLOW_TRANSPORT, FLOW_ADDRESSES };
enum { LONGEST_FLOW_WORDS = FLOW_ADDRESSES + 4 };

/* In FLOW_TRANSPORT, above the ports and protocol: a record of later fragments, which is no flow.
 */
#define FLOW_LATER_FRAGMENTS (UINT64_C(1) << 40)

static inline size_t flow_words(enum flow_family family)
{
    return FLOW_ADDRESSES + (family == FLOWS_IPV4 ? 1 : 4);
}

/* Writes the record of one packet. */
PACKET_INLINE void flow_record_of(const struct packet *packet, enum flow_family family,
                                  uint64_t *record)
{
    const struct packet_flow *flow = &packet->flow;
    record[FLOW_PACKETS] = 1;
    record[FLOW_BYTES] = packet->length;
    record[FLOW_TRANSPORT] = flow->src_port | (uint64_t)flow->dst_port << 16 |
                             (uint64_t)flow->protocol << 32 |
                             (packet->later_fragment ? FLOW_LATER_FRAGMENTS : 0);
    if (family == FLOWS_IPV4) {
        /* One store, because the hash loads it whole. */
        uint64_t ends = le32toh(flow->src[0]) | (uint64_t)le32toh(flow->dst[0]) << 32;
        record[FLOW_ADDRESSES] = htole64(ends);
    } else {
        memcpy(record + FLOW_ADDRESSES, flow->src, sizeof flow->src);
        memcpy(record + FLOW_ADDRESSES + 2, flow->dst, sizeof flow->dst);
    }
}

/* All zeros is an empty set. */
struct flow_set {
    struct sum_table families[FLOW_FAMILIES];
};

/* Adds `count` records, which lie one after another, to those of the same flows. */
void flow_set_add(struct flow_set *set, enum flow_family family, const uint64_t *records,
                  size_t count);

/* What its records take. */
size_t flow_set_bytes(const struct flow_set *set);

/* Empties it, and keeps as much of its memory as it made good use of. */
void flow_set_empty(struct flow_set *set);

void flow_set_free(struct flow_set *set);
