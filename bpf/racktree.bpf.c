// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The kernel program: reads each packet at a traffic control hook, and counts it. */
#include "bpf/count.h"
#include "bpf/fragments.h"
#include "bpf/overlap.h"
#include "bpf/usual_frame.h"

#include <linux/pkt_cls.h>

char licence[] SEC("license") = "Dual MIT/GPL";

/* Apart, so that its stack is free again while the parser runs. */
GLOBAL(count_layers, const struct layers *layers)
{
    if (layers)
        count(&layers->counted.flow, layers->counted.later_fragment, layers->packets,
              layers->bytes);
    return 0;
}

GLOBAL(count_any, struct __sk_buff *skb, __u32 first_header, __u32 egress)
{
    struct tally *tally = tally_of_cpu(switches.bank);
    struct layers *layers = bpf_map_lookup_elem(&scratch, &(__u32){0});
    if (!tally || !layers)
        return 0;
    int verdict = parse_layer(skb, 0, first_header, &layers->outermost);
    if (verdict == PACKET_NOT_IP)
        tally->frames_without_ip++;
    else if (verdict != PACKET_IP)
        tally->malformed_frames++;
    if (verdict != PACKET_IP)
        return 0;

    read_layers(skb, layers);
    __u32 overlap = switches.overlap;
    int standing = FIRST_SEEN;
    if (overlap == OVERLAP_ANY && track_fragments(skb, layers))
        standing = SEEN_BEFORE;
    else if (overlap != OVERLAP_NONE)
        standing = standing_of(skb, layers, egress);

    if (standing == SEEN_BEFORE)
        tally->duplicate_packets += layers->packets;
    if (standing != FIRST_SEEN)
        return 0;
    if (layers->counted.opened)
        tally->opened_packets += layers->packets;
    return count_layers(layers);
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
           (egress && overlap == OVERLAP_ARRIVAL && context_number(skb, ingress_ifindex));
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
