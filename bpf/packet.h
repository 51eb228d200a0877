// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The one packet parser, for the kernel program and for capture files. The includer supplies the
 * reading: see packet_source.h. */
#pragma once

#include "bpf/packet_tunnel.h"

/* Finds the IP packet that a frame counts as. `start` is {0, HEADER_ETHERNET}, or {0, HEADER_IP} on
 * a device without a link header. `frame_length` is at least what `source` holds. `decap` is NULL
 * to leave tunnels shut. `packet` is valid only with PACKET_IP. */
PACKET_INLINE enum packet_verdict packet_parse(const struct packet_source *source,
                                               struct packet_cursor start, __u32 frame_length,
                                               const struct tunnel_ports *decap,
                                               struct packet *packet)
{
    enum packet_verdict verdict = packet_parse_layer(source, start, frame_length, packet);
    if (verdict != PACKET_IP || !decap)
        return verdict;

    struct packet_cursor at;
    struct packet inner;
    verdict = packet_enter_tunnel(source, packet, decap, &at)
                  ? packet_parse_layer(source, at, frame_length, &inner)
                  : PACKET_CUT_SHORT;
    __u8 last;
    if (verdict == PACKET_IP) {
        *packet = inner;
        packet->opened = true;
    } else if (verdict == PACKET_CUT_SHORT) {
        /* A whole packet that is too short to be a tunnel's has lost nothing. */
        packet->cut_short =
            !packet_load(source, packet->network_offset + packet->length - 1, &last, sizeof last);
    }
    return PACKET_IP;
}

/* Where the payload starts. Segmentation offload repeats everything before it in each segment; in a
 * tunnel, that is everything before the payload of the inner packet. */
PACKET_INLINE __u32 packet_payload_offset(const struct packet_source *source,
                                          const struct packet *packet)
{
    __u8 words;
    switch (packet->flow.protocol) {
    case PROTOCOL_TCP:
        if (!packet_load(source, packet->transport_offset + 12, &words, sizeof words))
            return packet->transport_offset;
        return packet->transport_offset + 4U * (words >> 4);
    case PROTOCOL_UDP:
        return packet->transport_offset + UDP_BYTES;
    case PROTOCOL_SCTP:
        return packet->transport_offset + 12;
    default:
        return packet->transport_offset;
    }
}
