// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Knows a packet again after NAT has changed its flow, by what NAT leaves alone.
 *
 * It serves where the interface that a packet arrived on does not tell: a bridge passes up the
 * packets of watched and unwatched ports alike, and a tunnel forgets where they came from. */
#pragma once

#include "bpf/layers.h"

/* NAT comes before any queue, so a trail need not last. */
enum { TRAIL_TICKS = 1 };

PACKET_INLINE __u64 stir(__u64 hash, __u64 word)
{
    hash = (hash ^ word) * 0x9e3779b97f4a7c15;
    return hash ^ hash >> 32;
}

PACKET_INLINE __u32 hash_of_end(const __u32 address[4], __u16 port)
{
    const __u64 *words = (const __u64 *)address;
    return (__u32)stir(stir(stir(0, words[0]), words[1]), port);
}

/* Of IPv4's identifier or IPv6's flow label, and TCP's sequence numbers or the first payload. */
PACKET_INLINE __u64 fingerprint(struct __sk_buff *skb, const struct packet *packet)
{
    __u16 id = 0;
    __u64 content[2] = {0};
    bpf_skb_load_bytes(skb, packet->network_offset + (packet->flow.version == 4 ? 4 : 2), &id,
                       sizeof id);
    if (packet->flow.protocol == PROTOCOL_TCP)
        bpf_skb_load_bytes(skb, packet->transport_offset + 4, content, sizeof content[0]);
    else if (packet->transport_offset + 8 + sizeof content <=
             packet->network_offset + packet->length)
        bpf_skb_load_bytes(skb, packet->transport_offset + 8, content, sizeof content);
    return stir(stir(stir(packet->flow.protocol, id), content[0]), content[1]);
}

PACKET_INLINE struct trail *trail_at(__u64 print)
{
    __u32 index = (__u32)(print >> 32) % TRAILS;
    return bpf_map_lookup_elem(&trails, &index);
}

/* Records a packet that has been counted. */
GLOBAL(leave_trail, struct __sk_buff *skb, const struct packet *packet, const struct crossing *self)
{
    if (!packet || !self)
        return 0;
    __u64 print = fingerprint(skb, packet);
    struct trail *trail = trail_at(print);
    struct tally *tally = tally_of_cpu(switches.bank);
    if (!trail || !tally)
        return 0;
    const struct packet_flow *flow = &packet->flow;
    *trail = (struct trail){print, hash_of_end(flow->src, flow->src_port),
                            hash_of_end(flow->dst, flow->dst_port), *self, false};
    tally->latest_print = print;
    return 0;
}

/* Whether an earlier hook has recorded this packet.
 *
 * Two senders can make packets with one fingerprint, so more must agree: an end that NAT has kept,
 * or else TCP's random numbers, or that no other packet has come between on this CPU. Once a packet
 * is on its way out, NAT is behind it, and its trail fits only the same two ends. */
GLOBAL(follow_trail, struct __sk_buff *skb, const struct packet *packet,
       const struct crossing *self)
{
    if (!packet || !self)
        return false;
    __u64 print = fingerprint(skb, packet);
    struct trail *trail = trail_at(print);
    const struct tally *tally = tally_of_cpu(switches.bank);
    if (!trail || !tally || trail->print != print || self->tick - trail->seen.tick > TRAIL_TICKS ||
        !crossings_in_series(&trail->seen, self))
        return false;
    const struct packet_flow *flow = &packet->flow;
    __u32 src = hash_of_end(flow->src, flow->src_port),
          dst = hash_of_end(flow->dst, flow->dst_port);
    if (trail->leaving)
        return trail->src == src && trail->dst == dst;
    if (trail->src != src && trail->dst != dst && flow->protocol != PROTOCOL_TCP &&
        tally->latest_print != print)
        return false;
    trail->src = src;
    trail->dst = dst;
    trail->leaving = self->egress && self->place.stack != STACK_ANY;
    return true;
}
