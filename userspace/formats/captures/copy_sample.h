// SPDX-License-Identifier: MIT
/* Estimates, in little time and memory, what share of a reading's packets --dedup would leave out.
 * Packets are chosen by a lot that a packet and its copies share. */
#pragma once

#include "userspace/formats/captures/copy_finder.h"

/* All zeros is an empty sample. */
struct copy_sample {
    uint32_t least_lot; /* a packet belongs in it from this on; rises as the sample fills */
    struct sampled_packet *packets;
    size_t count, capacity;
};

/* Every packet draws one, so it is cheaper than a sighting: the ports, the IPv4 identification, and
 * TCP's sequence number or a little payload. */
PACKET_INLINE uint32_t copy_sample_lot(const struct packet_source *frame,
                                       const struct packet *packet)
{
    uint32_t serial = 0, word = 0,
             offset = packet->transport_offset + (packet->flow.protocol == PROTOCOL_TCP ? 4 : 12);
    memcpy(&serial, frame->bytes + packet->network_offset + 4, 2);
    packet_load(frame, offset, &word, sizeof word);
    uint64_t ports = packet->flow.src_port | (uint32_t)packet->flow.dst_port << 16;
    return (uint32_t)((((uint64_t)word << 16 ^ serial) + (ports << 24)) *
                          UINT64_C(0x9e3779b97f4a7c15) >>
                      32);
}

void copy_sample_add(struct copy_sample *sample, uint32_t lot, const struct sighting *sighting,
                     uint64_t identity);

/* How many of its `count` packets are copies. */
size_t copy_sample_judge(struct copy_sample *sample, bool rests_differ);

void copy_sample_free(struct copy_sample *sample);
