// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The kernel program: reads each packet at a traffic control hook, and counts it. */
#include "bpf/count.h"
#include "bpf/overlap.h"
#include "bpf/packet.h"
#include "bpf/usual_frame.h"

#include <linux/pkt_cls.h>

char licence[] SEC("license") = "Dual MIT/GPL";

struct packet_source {
    struct __sk_buff *skb;
};

/* The helper reaches the paged part of a packet too. */
PACKET_INLINE bool packet_load(const struct packet_source *source, __u32 offset, void *to,
                               __u32 size)
{
    return bpf_skb_load_bytes(source->skb, offset, to, size) == 0;
}

__noinline int parse_layer(struct __sk_buff *skb, __u32 offset, __u32 header,
                           struct packet *packet);
__noinline int parse_layer(struct __sk_buff *skb, __u32 offset, __u32 header, struct packet *packet)
{
    if (!packet)
        return PACKET_NOT_IP;
    struct packet_source source = {.skb = skb};
    return (int)packet_parse_layer(&source, (struct packet_cursor){offset, (__u16)header},
                                   context_number(skb, len), packet);
}

PACKET_INLINE bool parse_inner(struct __sk_buff *skb, const struct packet *outer,
                               struct packet *inner)
{
    struct packet_source source = {.skb = skb};
    struct packet_cursor at;
    return packet_enter_tunnel(&source, outer, &settings.tunnel_ports, &at) &&
           at.header != HEADER_NONE && parse_layer(skb, at.offset, at.header, inner) == PACKET_IP;
}

PACKET_INLINE bool fills_frame(const struct __sk_buff *skb, const struct packet *packet)
{
    return packet->network_offset + packet->length == context_number(skb, len);
}

/* The packet whose payload segmentation will cut up, or receive offload has joined. `inner` holds a
 * packet if `tunnelled`, and is else room for one. */
PACKET_INLINE const struct packet *segmented_layer(struct __sk_buff *skb,
                                                   const struct packet *outer, struct packet *inner,
                                                   bool tunnelled)
{
    /* The kernel offloads VXLAN on any port. */
    if (!tunnelled && outer->flow.protocol == PROTOCOL_UDP)
        tunnelled = parse_layer(skb, outer->transport_offset + UDP_BYTES + VXLAN_BYTES,
                                HEADER_ETHERNET, inner) == PACKET_IP;
    /* A shorter inner packet is the first of many that an application has put in one write. */
    return tunnelled && fills_frame(skb, inner) ? inner : outer;
}

struct on_wire {
    __u32 packets, bytes;
};

PACKET_INLINE struct on_wire measure_aggregate(struct __sk_buff *skb, const struct packet *counted,
                                               const struct packet *segmented)
{
    struct packet_source source = {.skb = skb};
    __u32 headers = packet_payload_offset(&source, segmented);
    if (headers >= context_number(skb, len))
        return (struct on_wire){1, counted->length};
    __u32 payload = context_number(skb, len) - headers, size = context_number(skb, gso_size),
          segments = context_number(skb, gso_segs);
    if (segments == 0) /* from a virtual machine or a tun device */
        segments = (payload + size - 1) / size;
    __u32 repeated = headers - counted->network_offset - (segmented->jumbo_header ? 8 : 0);
    return (struct on_wire){segments, payload + segments * repeated};
}

__noinline int count_any(struct __sk_buff *skb, __u32 first_header, __u32 egress);
__noinline int count_any(struct __sk_buff *skb, __u32 first_header, __u32 egress)
{
    struct tally *tally = tally_of_cpu(switches.bank);
    if (!tally)
        return 0;
    struct packet outer = {0}, inner = {0};
    int verdict = parse_layer(skb, 0, first_header, &outer);
    if (verdict == PACKET_NOT_IP)
        tally->frames_without_ip++;
    else if (verdict != PACKET_IP)
        tally->malformed_frames++;
    if (verdict != PACKET_IP)
        return 0;

    bool tunnelled = parse_inner(skb, &outer, &inner);
    const struct packet *counted = tunnelled && settings.decap ? &inner : &outer;
    struct on_wire sent = {1, counted->length};
    if (context_number(skb, gso_size))
        sent = measure_aggregate(skb, counted, segmented_layer(skb, &outer, &inner, tunnelled));

    /* By the inner flow, so that a packet is the same one in a tunnel's device and under it. */
    if (switches.overlap != OVERLAP_NONE &&
        counted_elsewhere(skb, tunnelled ? &inner.flow : &outer.flow, egress))
        tally->duplicate_packets += sent.packets;
    else
        count(&counted->flow, counted->later_fragment, sent.packets, sent.bytes);
    return 0;
}

PACKET_INLINE bool count_usual(const struct __sk_buff *skb, __u16 first_header)
{
    const __u8 *ip = context_pointer(skb, data), *end = context_pointer(skb, data_end);
    bool ipv4 = true, ipv6 = true;
    if (first_header == HEADER_ETHERNET) {
        ip += ETHERNET_BYTES;
        if (ip > end)
            return false;
        __u16 type = ((const __u16 *)ip)[-1];
        ipv4 = type == packet_swap16(HEADER_IP);
        ipv6 = type == packet_swap16(HEADER_IPV6);
    }
    /* Counted in each branch, so that IPv4 pays nothing for the longer addresses. */
    struct packet_flow flow;
    __u32 length = ipv4 ? read_usual_ipv4(ip, end, &flow) : 0;
    if (length) {
        count(&flow, false, 1, length);
        return true;
    }
    length = ipv6 ? read_usual_ipv6(ip, end, &flow) : 0;
    if (length)
        count(&flow, false, 1, length);
    return length != 0;
}

PACKET_INLINE bool may_be_duplicate(const struct __sk_buff *skb, bool egress)
{
    __u32 overlap = switches.overlap;
    return overlap == OVERLAP_ANY ||
           (egress && overlap == OVERLAP_HAIRPIN && context_number(skb, ingress_ifindex));
}

PACKET_INLINE int observe(struct __sk_buff *skb, __u16 first_header, bool egress)
{
    if (context_number(skb, gso_size) || may_be_duplicate(skb, egress) ||
        !count_usual(skb, first_header))
        count_any(skb, first_header, egress);
    /* Any verdict but UNSPEC would skip the programs attached after ours. */
    return TC_ACT_UNSPEC;
}

#define ENTRY_POINT(name, first_header, egress)                                                    \
    int name(struct __sk_buff *skb);                                                               \
    SEC("tc") int name(struct __sk_buff *skb)                                                      \
    {                                                                                              \
        return observe(skb, first_header, egress);                                                 \
    }

/* A program cannot ask for its hook's direction or its device's kind, so each has its own. */
ENTRY_POINT(racktree_out, HEADER_ETHERNET, true)
ENTRY_POINT(racktree_in, HEADER_ETHERNET, false)
ENTRY_POINT(racktree_out_ip, HEADER_IP, true)
ENTRY_POINT(racktree_in_ip, HEADER_IP, false)
