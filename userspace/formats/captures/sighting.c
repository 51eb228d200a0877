// SPDX-License-Identifier: MIT
#include "userspace/formats/captures/sighting.h"

#include "userspace/formats/captures/byte_order.h"
#include "userspace/formats/captures/link_type.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    TCP_PAST_CHECKSUM = 18,
    /* Reaches the inner sequence number of an unknown tunnel, and stops before its checksum. */
    HASHED_BYTES = 64,
};

/* TCP's sequence number stands for its payload, so only the options are hashed. */
PACKET_INLINE uint64_t rest_of(struct sighter *sighter, const struct packet_source *frame,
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

/* A tunnel's first bytes say little, and its inner checksum may not be filled in yet. */
static __attribute__((noinline)) uint64_t innermost_rest(struct sighter *sighter,
                                                         const struct packet_source *frame,
                                                         uint32_t frame_length,
                                                         const struct packet *packet)
{
    struct packet_cursor at;
    struct packet inner;
    if (packet->opened || !packet_enter_tunnel(frame, packet, sighter->ports, &at) ||
        at.header == HEADER_NONE ||
        packet_parse_layer(frame, at, frame_length, &inner) != PACKET_IP)
        return rest_of(sighter, frame, packet, packet->network_offset);
    return XXH3_64bits_withSeed(&inner.flow, sizeof inner.flow, sighting_head(frame, &inner)) ^
           rest_of(sighter, frame, &inner, packet->network_offset);
}

static uint16_t place_of(const struct sighter *sighter, const struct frame *frame,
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

void sighting_take(struct sighter *sighter, const struct frame *frame, const struct packet *packet,
                   struct sighting *sighting)
{
    const struct packet_source *bytes = &frame->captured;
    uint64_t head = sighting_head(bytes, packet);
    uint64_t rest = packet->flow.protocol == PROTOCOL_TCP
                        ? rest_of(sighter, bytes, packet, packet->network_offset)
                        : innermost_rest(sighter, bytes, frame->length, packet);
    const uint8_t *ip = frame->captured.bytes + packet->network_offset;
    bool identified = packet->flow.version == 4 && (ip[4] | ip[5]) != 0;
    *sighting = (struct sighting){
        .time = frame->time,
        .head = (uint32_t)(head >> 32),
        .rest = (uint32_t)(head ^ rest),
        .place = place_of(sighter, frame, packet),
        .echo = identified                               ? ECHO_LIKELY
                : frame->link->number == LINK_LINUX_SLL2 ? ECHO_IMPOSSIBLE
                                                         : ECHO_POSSIBLE,
    };
}
