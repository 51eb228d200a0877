// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* An IP header, its extension headers and the ports behind them. */
#pragma once

#include "bpf/packet_flow.h"
#include "bpf/packet_link.h"

#ifndef PACKET_MAX_EXTENSIONS
#define PACKET_MAX_EXTENSIONS 8
#endif

enum {
    PROTOCOL_HOP_BY_HOP = 0,
    PROTOCOL_IPV4 = 4,
    PROTOCOL_TCP = 6,
    PROTOCOL_UDP = 17,
    PROTOCOL_IPV6 = 41,
    PROTOCOL_ROUTING = 43,
    PROTOCOL_FRAGMENT = 44,
    PROTOCOL_GRE = 47,
    PROTOCOL_AUTHENTICATION = 51,
    PROTOCOL_NOTHING = 59,
    PROTOCOL_DESTINATION_OPTIONS = 60,
    PROTOCOL_SCTP = 132,
    PROTOCOL_SHIM6 = 140,
    PROTOCOL_ETHERNET = 143, /* as in SRv6 */
};

enum { IPV4_BYTES = 20, IPV6_BYTES = 40 };

struct packet {
    struct packet_flow flow;
    __u32 length;           /* the IP length */
    __u32 network_offset;   /* of the IP header, in the frame */
    __u32 transport_offset; /* past any options and extension headers */
    bool later_fragment;    /* adds packets and bytes, but no flow */
    bool jumbo_header;      /* has the 8 bytes of hop-by-hop header that BIG TCP adds */
    bool cut_short;         /* a load failed after the addresses: ports or a tunnel were missed */
    bool opened;            /* packet_parse found it inside a tunnel */
};

enum packet_verdict {
    PACKET_IP,
    PACKET_NOT_IP,
    PACKET_MALFORMED, /* said to be IP, but its version or lengths are impossible */
    PACKET_CUT_SHORT, /* a load failed before the addresses */
};

PACKET_INLINE enum packet_verdict read_ipv4(const struct packet_source *source,
                                            struct packet *packet)
{
    struct {
        __u8 version_and_words, service;
        __u16 length, id, fragment;
        __u8 hops, protocol;
        __u16 checksum;
        __u32 src, dst;
    } ip;
    if (!packet_load(source, packet->network_offset, &ip, IPV4_BYTES))
        return PACKET_CUT_SHORT;
    __u32 header_bytes = 4 * (ip.version_and_words & 0xfU);
    packet->length = packet_swap16(ip.length);
    if (header_bytes < IPV4_BYTES || (packet->length != 0 && packet->length < header_bytes))
        return PACKET_MALFORMED;
    packet->flow.version = 4;
    packet->flow.protocol = ip.protocol;
    packet->flow.src[0] = ip.src;
    packet->flow.dst[0] = ip.dst;
    packet->later_fragment = ip.fragment & packet_swap16(0x1fff);
    packet->transport_offset = packet->network_offset + header_bytes;
    return PACKET_IP;
}

PACKET_INLINE enum packet_verdict read_ipv6(const struct packet_source *source,
                                            struct packet *packet)
{
    struct {
        __u32 version_and_label;
        __u16 payload;
        __u8 protocol, hops;
    } ip;
    if (!packet_load(source, packet->network_offset, &ip, sizeof ip) ||
        !packet_load(source, packet->network_offset + 8, &packet->flow, 32))
        return PACKET_CUT_SHORT;
    packet->flow.version = 6;
    packet->flow.protocol = ip.protocol;
    packet->transport_offset = packet->network_offset + IPV6_BYTES;
    if (ip.payload != 0 || ip.protocol == PROTOCOL_NOTHING)
        packet->length = IPV6_BYTES + packet_swap16(ip.payload);
    else
        packet->jumbo_header = ip.protocol == PROTOCOL_HOP_BY_HOP;
    return PACKET_IP;
}

PACKET_INLINE bool has_extension(const struct packet *packet)
{
    __u8 next = packet->flow.protocol;
    if (next == PROTOCOL_AUTHENTICATION)
        return true;
    return packet->flow.version == 6 &&
           (next == PROTOCOL_HOP_BY_HOP || next == PROTOCOL_ROUTING || next == PROTOCOL_FRAGMENT ||
            next == PROTOCOL_DESTINATION_OPTIONS || next == PROTOCOL_SHIM6);
}

PACKET_INLINE bool has_ports(const struct packet *packet)
{
    __u8 next = packet->flow.protocol;
    return next == PROTOCOL_TCP || next == PROTOCOL_UDP || next == PROTOCOL_SCTP;
}

/* Loads the next four bytes, unless they lie past the IP length, where a frame has only padding. */
PACKET_INLINE bool load_transport_word(const struct packet_source *source, struct packet *packet,
                                       void *word)
{
    if (packet->later_fragment ||
        packet->transport_offset - packet->network_offset + 4 > packet->length)
        return false;
    packet->cut_short = !packet_load(source, packet->transport_offset, word, 4);
    return !packet->cut_short;
}

PACKET_INLINE void skip_extensions(const struct packet_source *source, struct packet *packet)
{
    for (int depth = 0; depth < PACKET_MAX_EXTENSIONS && has_extension(packet); depth++) {
        struct {
            __u8 next, length;
            __u16 fragment;
        } extension;
        if (!load_transport_word(source, packet, &extension))
            return;
        if (packet->flow.protocol == PROTOCOL_FRAGMENT) {
            packet->later_fragment = extension.fragment & packet_swap16(0xfff8);
            packet->transport_offset += 8;
        } else {
            __u32 unit = packet->flow.protocol == PROTOCOL_AUTHENTICATION ? 4 : 8;
            packet->transport_offset += 8 + unit * extension.length;
        }
        packet->flow.protocol = extension.next;
    }
}

/* Reads the outermost IP packet at or after `at`, in a frame that was `frame_length` long before
 * any snap length cut it. */
PACKET_INLINE enum packet_verdict packet_parse_layer(const struct packet_source *source,
                                                     struct packet_cursor at, __u32 frame_length,
                                                     struct packet *packet)
{
    if (!packet_skip_link(source, &at))
        return PACKET_CUT_SHORT;
    if (!header_is_ip(at.header))
        return PACKET_NOT_IP;
    __u8 first;
    if (!packet_load(source, at.offset, &first, sizeof first))
        return PACKET_CUT_SHORT;

    *packet = (struct packet){.network_offset = at.offset};
    enum packet_verdict verdict = PACKET_MALFORMED;
    if (first >> 4 == 4 && at.header == HEADER_IP)
        verdict = read_ipv4(source, packet);
    else if (first >> 4 == 6)
        verdict = read_ipv6(source, packet);
    if (verdict != PACKET_IP)
        return verdict;
    if (packet->length == 0) /* segmentation offload, BIG TCP or a jumbogram */
        packet->length = frame_length - at.offset;

    if (!has_ports(packet))
        skip_extensions(source, packet);
    __u16 ports[2];
    if (has_ports(packet) && load_transport_word(source, packet, ports)) {
        packet->flow.src_port = ports[0];
        packet->flow.dst_port = ports[1];
    }
    return PACKET_IP;
}
