// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The tunnels that --decap opens: VXLAN, Geneve, GRE, ERSPAN and IP-in-IP. */
#pragma once

#include "bpf/packet_ip.h"

enum { PORT_VXLAN = 4789, PORT_VXLAN_LINUX = 8472, PORT_GENEVE = 6081 };
enum { UDP_BYTES = 8, VXLAN_BYTES = 8, GENEVE_BYTES = 8 };
enum { HEADER_WCCP = 0x883e, HEADER_ERSPAN = 0x88be, HEADER_ERSPAN_3 = 0x22eb };

enum {
    GRE_HAS_CHECKSUM = 0x8000,
    GRE_HAS_ROUTING = 0x4000,
    GRE_HAS_KEY = 0x2000,
    GRE_HAS_SEQUENCE = 0x1000,
    GRE_HAS_ACKNOWLEDGEMENT = 0x0080, /* in version 1, which is PPTP's */
    GRE_VERSION_MASK = 0x0007,
};

PACKET_INLINE bool port_is_tunnel(__u16 port)
{
    return port == PORT_VXLAN || port == PORT_VXLAN_LINUX || port == PORT_GENEVE;
}

PACKET_INLINE bool step_geneve(const struct packet_source *source, struct packet_cursor *at)
{
    __u8 word[4];
    if (!packet_load(source, at->offset, word, sizeof word))
        return false;
    return step_to(at, GENEVE_BYTES + 4 * (word[0] & 0x3fU), (__u16)(word[2] << 8 | word[3]));
}

PACKET_INLINE bool step_erspan_3(const struct packet_source *source, struct packet_cursor *at)
{
    __u16 flags;
    if (!packet_load16(source, at->offset + 10, &flags))
        return false;
    bool bare_ip = (flags >> 10 & 0x1f) == 2;
    bool has_subheader = flags & 1;
    return step_to(at, has_subheader ? 20 : 12, bare_ip ? HEADER_IP : HEADER_ETHERNET);
}

PACKET_INLINE bool step_gre(const struct packet_source *source, struct packet_cursor *at)
{
    __u16 flags, next;
    if (!packet_load16(source, at->offset, &flags) || !step_tag(source, at, 4))
        return false;
    if (flags & GRE_HAS_ROUTING || at->header <= HEADER_LONGEST_802_3)
        return step_to(at, 0, HEADER_NONE);
    at->offset += (flags & GRE_HAS_CHECKSUM ? 4U : 0) + (flags & GRE_HAS_KEY ? 4U : 0) +
                  (flags & GRE_HAS_SEQUENCE ? 4U : 0);
    if ((flags & GRE_VERSION_MASK) == 1 && flags & GRE_HAS_ACKNOWLEDGEMENT)
        at->offset += 4;

    switch (at->header) {
    case HEADER_ERSPAN: /* type I has neither a sequence number nor a header of its own */
        return step_to(at, flags & GRE_HAS_SEQUENCE ? 8 : 0, HEADER_ETHERNET);
    case HEADER_ERSPAN_3:
        return step_erspan_3(source, at);
    case HEADER_WCCP: /* version 2 puts a word before the IP header */
        return packet_load16(source, at->offset, &next) &&
               step_to(at, next >> 12 == 4 ? 0 : 4, HEADER_IP);
    default:
        return true;
    }
}

/* Sets `at` to what `outer` carries, or to HEADER_NONE if it is no tunnel. False if the frame ends
 * first. */
PACKET_INLINE bool packet_enter_tunnel(const struct packet_source *source,
                                       const struct packet *outer, struct packet_cursor *at)
{
    *at = (struct packet_cursor){outer->transport_offset, HEADER_NONE};
    if (outer->later_fragment)
        return true;
    __u16 port = packet_swap16(outer->flow.dst_port);
    switch (outer->flow.protocol) {
    case PROTOCOL_IPV4:
    case PROTOCOL_IPV6:
        return step_to(at, 0, HEADER_IP);
    case PROTOCOL_GRE:
        return step_gre(source, at);
    case PROTOCOL_UDP:
        at->offset += UDP_BYTES;
        if (port == PORT_GENEVE)
            return step_geneve(source, at);
        return !port_is_tunnel(port) || step_to(at, VXLAN_BYTES, HEADER_ETHERNET);
    default:
        return true;
    }
}

/* Reads the IP packet that `outer` carries, if it is a tunnel. */
PACKET_INLINE enum packet_verdict packet_parse_inner(const struct packet_source *source,
                                                     const struct packet *outer, __u32 frame_length,
                                                     struct packet *inner)
{
    struct packet_cursor at;
    if (!packet_enter_tunnel(source, outer, &at))
        return PACKET_CUT_SHORT;
    return packet_parse_layer(source, at, frame_length, inner);
}
