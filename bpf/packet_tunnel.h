// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The tunnels that --decap opens. */
#pragma once

#include "bpf/packet_ip.h"
#include "bpf/packet_ports.h"

enum { UDP_BYTES = 8, VXLAN_BYTES = 8, GENEVE_BYTES = 8, GTP_BYTES = 8 };
enum { HEADER_WCCP = 0x883e, HEADER_ERSPAN = 0x88be, HEADER_ERSPAN_3 = 0x22eb };

enum {
    GRE_HAS_CHECKSUM = 0x8000,
    GRE_HAS_ROUTING = 0x4000,
    GRE_HAS_KEY = 0x2000,
    GRE_HAS_SEQUENCE = 0x1000,
    GRE_HAS_ACKNOWLEDGEMENT = 0x0080, /* in version 1, which is PPTP's */
    GRE_VERSION_MASK = 0x0007,
};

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

/* Variant 1 is a bare IP packet, as in Linux's FOU. Variant 0 names an IP protocol. */
PACKET_INLINE bool step_gue(struct packet_cursor *at, const __u8 word[4], __u8 *protocol)
{
    if (word[0] >> 6 == 1)
        return step_to(at, 0, HEADER_IP);
    bool carries_data = word[0] >> 5 == 0;
    if (carries_data)
        *protocol = word[1];
    return step_to(at, 4 + 4 * (word[0] & 0x1fU), HEADER_NONE);
}

PACKET_INLINE bool step_gtp(const struct packet_source *source, struct packet_cursor *at,
                            const __u8 word[4])
{
    enum { VERSION_1 = 3, USER_DATA = 255, HAS_EXTENSION = 4, HAS_OPTIONAL_WORD = 7 };
    if (word[0] >> 4 != VERSION_1 || word[1] != USER_DATA)
        return true;
    at->offset += GTP_BYTES + (word[0] & HAS_OPTIONAL_WORD ? 4U : 0);
    if (!(word[0] & HAS_EXTENSION))
        return step_to(at, 0, HEADER_IP);
    for (int depth = 0; depth < PACKET_MAX_EXTENSIONS; depth++) {
        struct {
            __u8 type, words;
        } next;
        if (!packet_load(source, at->offset - 1, &next, sizeof next))
            return false;
        if (next.type == 0)
            return step_to(at, 0, HEADER_IP);
        at->offset += 4U * next.words;
    }
    return true;
}

/* Its port is one that clients are given too, so the whole first word must fit. */
PACKET_INLINE bool step_tzsp(const struct packet_source *source, struct packet_cursor *at,
                             const __u8 word[4])
{
    enum { TAG_PADDING, TAG_END };
    bool carries_ethernet = word[0] == 1 && word[1] <= 1 && word[2] == 0 && word[3] == 1;
    at->offset += 4;
    for (int depth = 0; carries_ethernet && depth < PACKET_MAX_LINK_HEADERS; depth++) {
        struct {
            __u8 type, bytes;
        } tag;
        if (!packet_load(source, at->offset, &tag, sizeof tag))
            return false;
        if (tag.type == TAG_END)
            return step_to(at, 1, HEADER_ETHERNET);
        at->offset += tag.type == TAG_PADDING ? 1 : 2U + tag.bytes;
    }
    return true;
}

/* Sets `*protocol` where the tunnel names what follows by an IP protocol. */
PACKET_INLINE bool step_udp_tunnel(const struct packet_source *source, struct packet_cursor *at,
                                   enum udp_tunnel tunnel, __u8 *protocol)
{
    enum { GPE_NAMES_PAYLOAD = 4 };
    if (tunnel == TUNNEL_NONE)
        return true;
    at->offset += UDP_BYTES;
    if (tunnel == TUNNEL_VXLAN)
        return step_to(at, VXLAN_BYTES, HEADER_ETHERNET);
    __u8 word[4];
    if (!packet_load(source, at->offset, word, sizeof word))
        return false;
    switch (tunnel) {
    case TUNNEL_VXLAN_GPE:
        return step_to(at, VXLAN_BYTES,
                       word[0] & GPE_NAMES_PAYLOAD ? header_of_next_protocol(word[3])
                                                   : HEADER_ETHERNET);
    case TUNNEL_GENEVE:
        return step_to(at, GENEVE_BYTES + 4 * (word[0] & 0x3fU), (__u16)(word[2] << 8 | word[3]));
    case TUNNEL_GUE:
        return step_gue(at, word, protocol);
    case TUNNEL_GTP_U:
        return step_gtp(source, at, word);
    default:
        return step_tzsp(source, at, word);
    }
}

/* Sets `at` to what `outer` carries, or to HEADER_NONE if it is no tunnel. False if the frame ends
 * first. */
PACKET_INLINE bool packet_enter_tunnel(const struct packet_source *source,
                                       const struct packet *outer,
                                       const volatile struct tunnel_ports *ports,
                                       struct packet_cursor *at)
{
    *at = (struct packet_cursor){outer->transport_offset, HEADER_NONE};
    if (outer->later_fragment)
        return true;
    __u8 protocol = outer->flow.protocol;
    if (protocol == PROTOCOL_UDP &&
        !step_udp_tunnel(source, at, tunnel_on_port(ports, packet_swap16(outer->flow.dst_port)),
                         &protocol))
        return false;
    switch (protocol) {
    case PROTOCOL_IPV4:
    case PROTOCOL_IPV6:
        return step_to(at, 0, HEADER_IP);
    case PROTOCOL_ETHERNET:
        return step_to(at, 0, HEADER_ETHERNET);
    case PROTOCOL_GRE:
        return step_gre(source, at);
    default:
        return true;
    }
}
