// SPDX-License-Identifier: MIT
/* One record of a packet, reduced to what tells a copy from another packet of the same flow.
 *
 * The hashes leave out what changes on the way: the link header, the TTL, the traffic class, and
 * the checksums, which a sender's network card fills in after the capture. */
#pragma once

#include "userspace/formats/captures/byte_order.h"
#include "userspace/formats/captures/link_type.h"

#include <endian.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

/* What an equal packet means when it follows closely at the same place. */
enum echo {
    ECHO_LIKELY,     /* it has the same IPv4 identification, so it is a copy */
    ECHO_POSSIBLE,   /* it has none, and senders do repeat themselves */
    ECHO_IMPOSSIBLE, /* likewise, and the place is one direction of one interface */
};

struct sighting {
    int64_t time;
    uint32_t head;  /* a hash of what any usual snap length keeps */
    uint32_t rest;  /* and of some more */
    uint16_t place; /* a hash of the file, the interface, the link addresses and the TTL */
    uint8_t echo;
};

/* What the sightings of one reading share. Start it with `ports`. */
struct sighter {
    const struct tunnel_ports *ports;
    uint32_t file;
    /* In bytes from the IP header: the most that was hashed, and the least that a snap length left
     * of what should have been, or 0. */
    uint32_t longest, shortest_cut;
};

/* Whether snap lengths may have given two copies of a packet a different `rest`. */
static inline bool sighter_rests_differ(const struct sighter *sighter)
{
    return sighter->shortest_cut != 0 && sighter->longest > sighter->shortest_cut;
}

enum { HEAD_BYTES = 16 };

/* How many of the first `most` bytes behind the IP headers the frame holds, less any padding. */
PACKET_INLINE uint32_t transport_bytes_held(const struct packet_source *frame,
                                            const struct packet *packet, uint32_t most)
{
    int64_t end = (int64_t)packet->network_offset + packet->length;
    int64_t held = (end < frame->size ? end : frame->size) - packet->transport_offset;
    return held >= most ? most : held > 0 ? (uint32_t)held : 0;
}

/* Its upper half is `head`, and the lower goes into `rest`. */
PACKET_INLINE uint64_t sighting_head(const struct packet_source *frame, const struct packet *packet)
{
    uint64_t words[2] = {0};
    uint32_t held = transport_bytes_held(frame, packet, HEAD_BYTES);
    if (__builtin_expect(held == HEAD_BYTES, true))
        memcpy(words, frame->bytes + packet->transport_offset, HEAD_BYTES);
    else if (held > 0)
        memcpy(words, frame->bytes + packet->transport_offset, held);
    uint64_t udp = packet->flow.protocol == PROTOCOL_UDP;
    words[0] &= htobe64(~(-udp & 0xffff));
    if (packet->flow.protocol == PROTOCOL_SCTP)
        words[1] &= htobe64(0xffffffff);

    /* IPv4's identification and fragment offset, or IPv6's flow label. */
    bool ipv4 = packet->flow.version == 4;
    uint32_t serial;
    memcpy(&serial, frame->bytes + packet->network_offset + (ipv4 ? 4 : 0), sizeof serial);
    serial &= ipv4 ? UINT32_MAX : htobe32(0xfffff);

    uint64_t hash = (words[0] + 1) * UINT64_C(0xbf58476d1ce4e5b9) + serial;
    hash = (hash ^ hash >> 32) * UINT64_C(0x94d049bb133111eb) + words[1];
    return (hash ^ hash >> 32) * UINT64_C(0x9e3779b97f4a7c15);
}

enum {
    TCP_PAST_CHECKSUM = 18,
    /* Reaches the inner sequence number of an unknown tunnel, and stops before its checksum. */
    HASHED_BYTES = 64,
};

/* TCP's sequence number stands for its payload, so only the options are hashed. */
PACKET_INLINE uint64_t sighting_rest(struct sighter *sighter, const struct packet_source *frame,
                                     const struct packet *packet, uint32_t outermost_offset)
{
    bool tcp = packet->flow.protocol == PROTOCOL_TCP && !packet->later_fragment;
    uint32_t start = packet->transport_offset, from = tcp ? TCP_PAST_CHECKSUM : HEAD_BYTES;
    uint32_t wanted = tcp ? packet_payload_offset(frame, packet) - start : HASHED_BYTES;
    uint32_t held = transport_bytes_held(frame, packet, wanted);

    uint32_t reach = start + held - outermost_offset;
    if (reach > sighter->longest)
        sighter->longest = reach;
    bool cut = held < wanted && frame->size - packet->network_offset < packet->length;
    if (cut && (sighter->shortest_cut == 0 || reach < sighter->shortest_cut))
        sighter->shortest_cut = reach;
    return held > from ? XXH3_64bits(frame->bytes + start + from, held - from) : 0;
}

/* A tunnel's first bytes say little, and its inner checksum may not be filled in yet. So its `rest`
 * is that of the packet inside. */
uint64_t sighting_rest_inside(struct sighter *sighter, const struct frame *frame,
                              struct packet_cursor inside, struct packet outer);

PACKET_INLINE uint16_t sighting_place(const struct sighter *sighter, const struct frame *frame,
                                      const struct packet *packet)
{
    const uint8_t *bytes = frame->captured.bytes;
    uint8_t hops_left = bytes[packet->network_offset + (packet->flow.version == 4 ? 8 : 7)];
    uint64_t place = (uint64_t)sighter->file << 40 ^ (uint64_t)frame->interface << 24 ^
                     (uint64_t)packet->network_offset << 8 ^ hops_left;
    uint64_t addresses[2] = {0};
    /* Other link headers hold times and counters. */
    uint16_t link = frame->link->number;
    if (link == LINK_ETHERNET || link == LINK_LINUX_SLL || link == LINK_LINUX_SLL2)
        addresses[0] = read64(bytes, false), addresses[1] = read32(bytes + 8, false);
    return (uint16_t)((place * UINT64_C(0xbf58476d1ce4e5b9) +
                       addresses[0] * UINT64_C(0x9e3779b97f4a7c15) +
                       addresses[1] * UINT64_C(0xd1342543de82ef95)) >>
                      48);
}

PACKET_INLINE struct sighting sighting_of(struct sighter *sighter, const struct frame *frame,
                                          const struct packet *packet)
{
    const struct packet_source *bytes = &frame->captured;
    struct packet_cursor inside;
    bool tunnel = packet->flow.protocol != PROTOCOL_TCP && !packet->opened &&
                  packet_enter_tunnel(bytes, packet, sighter->ports, &inside) &&
                  inside.header != HEADER_NONE;
    uint64_t head = sighting_head(bytes, packet);
    uint64_t rest = tunnel ? sighting_rest_inside(sighter, frame, inside, *packet)
                           : sighting_rest(sighter, bytes, packet, packet->network_offset);
    const uint8_t *ip = bytes->bytes + packet->network_offset;
    bool identified = packet->flow.version == 4 && (ip[4] | ip[5]) != 0;
    return (struct sighting){
        .time = frame->time,
        .head = (uint32_t)(head >> 32),
        .rest = (uint32_t)(head ^ rest),
        .place = sighting_place(sighter, frame, packet),
        .echo = identified                               ? ECHO_LIKELY
                : frame->link->number == LINK_LINUX_SLL2 ? ECHO_IMPOSSIBLE
                                                         : ECHO_POSSIBLE,
    };
}
