// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The headers between a frame's start and its IP header: tags, labels, PPP and LLC. */
#pragma once

#include "bpf/packet_source.h"

/* The verifier needs a bound. */
#ifndef PACKET_MAX_LINK_HEADERS
#define PACKET_MAX_LINK_HEADERS 16
#endif

/* EtherTypes. Every header that the parser knows has one, so they also name where to start. */
enum {
    HEADER_NONE = 0xffff,
    HEADER_LONGEST_802_3 = 1500, /* up to here the field is a length, and LLC follows */
    HEADER_IP = 0x0800,          /* either version: some senders label IPv6 so */
    HEADER_IPV6 = 0x86dd,
    HEADER_ETHERNET = 0x6558,
    HEADER_VLAN = 0x8100,
    HEADER_SERVICE_VLAN = 0x88a8,
    HEADER_OLD_SERVICE_VLAN = 0x9100,
    HEADER_MPLS = 0x8847,
    HEADER_MPLS_MULTICAST = 0x8848,
    HEADER_PPP = 0x880b,
    HEADER_PPPOE = 0x8864,
    HEADER_LLC = 0x8870,
    HEADER_MACSEC = 0x88e5,
    HEADER_BACKBONE_BRIDGE = 0x88e7,
    HEADER_FABRICPATH = 0x8903,
    HEADER_CISCO_METADATA = 0x8909,
    HEADER_VN_TAG = 0x8926,
    HEADER_PORT_EXTENDER = 0x893f,
    HEADER_NSH = 0x894f,
    HEADER_TRILL = 0x22f3,
    HEADER_ARISTA_TIME = 0xd28b,
};

enum { ETHERNET_BYTES = 14 };

/* A header, and where in the frame it starts. */
struct packet_cursor {
    __u32 offset;
    __u16 header;
};

PACKET_INLINE bool header_is_ip(__u16 header)
{
    return header == HEADER_IP || header == HEADER_IPV6;
}

/* Each step below moves the cursor past one header, and is false if the frame ends first. */

PACKET_INLINE bool step_to(struct packet_cursor *at, __u32 bytes, __u16 header)
{
    at->offset += bytes;
    at->header = header;
    return true;
}

/* For a header that ends with an EtherType. */
PACKET_INLINE bool step_tag(const struct packet_source *source, struct packet_cursor *at,
                            __u32 bytes)
{
    at->offset += bytes;
    return packet_load16(source, at->offset - 2, &at->header);
}

/* MPLS does not name its payload, so the first bytes must tell (RFC 4928). */
PACKET_INLINE bool step_mpls(const struct packet_source *source, struct packet_cursor *at)
{
    __u8 bytes[8];
    if (!packet_load(source, at->offset, bytes, sizeof bytes))
        return false;
    if (!(bytes[2] & 1))
        return step_to(at, 4, HEADER_MPLS);
    __u8 nibble = bytes[4] >> 4;
    if (nibble == 4 || nibble == 6)
        return step_to(at, 4, HEADER_IP);
    if (bytes[4] == 0x10) /* an associated channel, whose types are PPP's */
        return step_to(at, 6, HEADER_PPP);

    /* An Ethernet pseudowire. A control word starts with zeros, but so do many addresses. */
    __u16 type;
    if (!packet_load16(source, at->offset + 4 + ETHERNET_BYTES - 2, &type))
        return false;
    bool bare = nibble != 0 || header_is_ip(type) || type == HEADER_VLAN;
    return step_to(at, bare ? 4 : 8, HEADER_ETHERNET);
}

PACKET_INLINE bool step_ppp(const struct packet_source *source, struct packet_cursor *at)
{
    __u16 protocol;
    if (!packet_load16(source, at->offset, &protocol))
        return false;
    if (protocol == 0xff03) /* HDLC's address and control */
        return step_to(at, 2, HEADER_PPP);
    __u32 bytes = 2;
    if (protocol & 0x100) { /* compressed to one byte */
        protocol >>= 8;
        bytes = 1;
    }
    if (protocol == 0x21 || protocol == 0x57)
        return step_to(at, bytes, HEADER_IP);
    return step_to(at, bytes, protocol == 0x281 || protocol == 0x283 ? HEADER_MPLS : HEADER_NONE);
}

PACKET_INLINE bool step_snap(const struct packet_source *source, struct packet_cursor *at)
{
    __u8 snap[5];
    if (!packet_load(source, at->offset, snap, sizeof snap))
        return false;
    __u32 organization = (__u32)(snap[0] << 16 | snap[1] << 8 | snap[2]);
    __u16 type = (__u16)(snap[3] << 8 | snap[4]);
    if (organization == 0x80c2 && (type == 1 || type == 7)) /* bridged, after two bytes of pad */
        return step_to(at, 7, HEADER_ETHERNET);
    return step_to(at, 5, organization == 0 || organization == 0xf8 ? type : HEADER_NONE);
}

PACKET_INLINE bool step_llc(const struct packet_source *source, struct packet_cursor *at)
{
    __u8 llc[3];
    if (!packet_load(source, at->offset, llc, sizeof llc))
        return false;
    step_to(at, sizeof llc, llc[0] == 0x06 && llc[2] == 0x03 ? HEADER_IP : HEADER_NONE);
    return llc[0] != 0xaa || llc[1] != 0xaa || llc[2] != 0x03 || step_snap(source, at);
}

/* NSH and VXLAN-GPE number their payloads alike. */
PACKET_INLINE __u16 header_of_next_protocol(__u8 number)
{
    return number == 1 || number == 2 ? HEADER_IP
           : number == 3              ? HEADER_ETHERNET
           : number == 4              ? HEADER_NSH
           : number == 5              ? HEADER_MPLS
                                      : HEADER_NONE;
}

/* The headers whose first word gives their length. */
PACKET_INLINE bool step_sized(const struct packet_source *source, struct packet_cursor *at)
{
    __u8 word[4];
    if (!packet_load(source, at->offset, word, sizeof word))
        return false;
    if (at->header == HEADER_TRILL)
        return step_to(at, 6 + 4 * ((word[0] & 7U) << 2 | word[1] >> 6), HEADER_ETHERNET);
    if (at->header == HEADER_ARISTA_TIME) /* of 48 or 64 bits */
        return step_tag(source, at, word[3] == 0x20 ? 12 : 14);
    if (at->header == HEADER_MACSEC) {
        bool encrypted = word[0] & 0x0c;
        return encrypted ? step_to(at, 0, HEADER_NONE)
                         : step_tag(source, at, word[0] & 0x20 ? 16 : 8);
    }
    return step_to(at, 4 * (word[1] & 0x3fU), header_of_next_protocol(word[3]));
}

PACKET_INLINE bool step_link(const struct packet_source *source, struct packet_cursor *at)
{
    switch (at->header) {
    case HEADER_ETHERNET:
        return step_tag(source, at, ETHERNET_BYTES);
    case HEADER_VLAN:
    case HEADER_SERVICE_VLAN:
    case HEADER_OLD_SERVICE_VLAN:
        return step_tag(source, at, 4);
    case HEADER_VN_TAG:
        return step_tag(source, at, 6);
    case HEADER_CISCO_METADATA:
    case HEADER_PORT_EXTENDER:
        return step_tag(source, at, 8);
    case HEADER_FABRICPATH:
        return step_to(at, 2, HEADER_ETHERNET);
    case HEADER_BACKBONE_BRIDGE:
        return step_to(at, 4, HEADER_ETHERNET);
    case HEADER_MPLS:
    case HEADER_MPLS_MULTICAST:
        return step_mpls(source, at);
    case HEADER_PPPOE:
        return step_to(at, 6, HEADER_PPP);
    case HEADER_PPP:
        return step_ppp(source, at);
    case HEADER_MACSEC:
    case HEADER_NSH:
    case HEADER_TRILL:
    case HEADER_ARISTA_TIME:
        return step_sized(source, at);
    default:
        if (at->header <= HEADER_LONGEST_802_3 || at->header == HEADER_LLC)
            return step_llc(source, at);
        return step_to(at, 0, HEADER_NONE);
    }
}

/* Moves on until the cursor is at IP, or it is clear that none follows. False if the frame ends
 * first. */
PACKET_INLINE bool packet_skip_link(const struct packet_source *source, struct packet_cursor *at)
{
    /* Outside the loop, so that the usual frame is read at constant offsets. */
    if (at->header == HEADER_ETHERNET && !step_tag(source, at, ETHERNET_BYTES))
        return false;
    for (int depth = 0; depth < PACKET_MAX_LINK_HEADERS; depth++) {
        if (header_is_ip(at->header) || at->header == HEADER_NONE)
            break;
        if (!step_link(source, at))
            return false;
    }
    return true;
}
