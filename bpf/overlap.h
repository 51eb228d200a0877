// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Counts a packet once although it crosses several watched hooks, without marking it. */
#pragma once

#include "bpf/context.h"
#include "bpf/state.h"

/* A tick is 67 ms. Ownership outlasts any sane queue between two hooks, and no more, since a flow
 * may change its path. */
enum { TICK_SHIFT = 26, OWNERSHIP_TICKS = 30 };

/* Whether it came in through an interface whose ingress is counted. This holds through NAT too. */
PACKET_INLINE bool counted_on_arrival(const struct __sk_buff *skb)
{
    __u32 arrival = context_number(skb, ingress_ifindex);
    return settings.both_directions && arrival && bpf_map_lookup_elem(&places, &arrival);
}

/* The first hook to see a flow owns it, and the hooks in series with that one leave it alone. Going
 * by flow, not by packet, holds when the packet is queued, copied or segmented on its way. */
PACKET_INLINE bool counted_elsewhere(const struct __sk_buff *skb, const struct packet_flow *flow,
                                     bool egress)
{
    if (egress && counted_on_arrival(skb))
        return true;
    __u32 interface = context_number(skb, ifindex);
    const struct place *place = bpf_map_lookup_elem(&places, &interface);
    if (!place || switches.overlap != OVERLAP_ANY)
        return false;

    struct owner self = {*place, egress, (__u32)(bpf_ktime_get_coarse_ns() >> TICK_SHIFT)};
    struct owner *owner = bpf_map_lookup_elem(&owners, flow);
    if (!owner) {
        bpf_map_update_elem(&owners, flow, &self, BPF_NOEXIST);
        return false;
    }
    __s32 age = (__s32)(self.seen - owner->seen);
    if (age <= OWNERSHIP_TICKS &&
        (owner->egress != self.egress || places_in_series(&owner->place, &self.place)))
        return true;
    if (age > 0)
        *owner = self;
    return false;
}
