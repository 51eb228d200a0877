// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A shortcut past the parser for nearly all packets: whole TCP or UDP datagrams, right behind the
 * link header, with no IP options and their headers in the linear part. It reads at fixed offsets
 * and calls no helper. Tests hold it to the parser's results. */
#pragma once

#include "bpf/packet_tunnel.h"
#include "bpf/state.h"

#include <linux/ip.h>
#include <linux/ipv6.h>

PACKET_INLINE bool read_usual_ports(const __u16 *ports, __u8 protocol, struct packet_flow *flow)
{
    flow->protocol = protocol;
    flow->src_port = ports[0];
    flow->dst_port = ports[1];
    if (protocol != PROTOCOL_UDP)
        return protocol == PROTOCOL_TCP;
    return !settings.decap ||
           !tunnel_on_port(&settings.tunnel_ports, packet_swap16(flow->dst_port));
}

/* Each of these returns the IP length, or 0 for a frame that is not usual. */

PACKET_INLINE __u32 read_usual_ipv4(const void *header, const void *end, struct packet_flow *flow)
{
    const struct iphdr *ip = header;
    const __u16 *ports = (const __u16 *)(ip + 1);
    if ((const void *)(ports + 2) > end || *(const __u8 *)ip != 0x45 ||
        ip->frag_off & packet_swap16(0x1fff))
        return 0;
    *flow = (struct packet_flow){.src = {ip->saddr}, .dst = {ip->daddr}, .version = 4};
    __u32 length = packet_swap16(ip->tot_len);
    return length >= IPV4_BYTES + 4 && read_usual_ports(ports, ip->protocol, flow) ? length : 0;
}

PACKET_INLINE __u32 read_usual_ipv6(const void *header, const void *end, struct packet_flow *flow)
{
    const struct ipv6hdr *ip = header;
    const __u16 *ports = (const __u16 *)(ip + 1);
    if ((const void *)(ports + 2) > end || *(const __u8 *)ip >> 4 != 6)
        return 0;
    const __u32 *src = ip->saddr.in6_u.u6_addr32, *dst = ip->daddr.in6_u.u6_addr32;
    *flow = (struct packet_flow){
        .src = {src[0], src[1], src[2], src[3]},
        .dst = {dst[0], dst[1], dst[2], dst[3]},
        .version = 6,
    };
    __u32 payload = packet_swap16(ip->payload_len);
    return payload >= 4 && read_usual_ports(ports, ip->nexthdr, flow) ? IPV6_BYTES + payload : 0;
}
