// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Counts a packet once although it crosses several watched hooks, without marking it.
 *
 * Three things can show that an earlier hook has counted it. In order of trust: the interface that
 * the kernel says it came from, its trail, and the hook that owns its flow. */
#pragma once

#include "bpf/trail.h"

/* Ownership outlasts any sane queue between two hooks, and no more, since a flow may change its
 * path. */
enum { OWNERSHIP_TICKS = 30 };

enum standing { FIRST_SEEN, SEEN_BEFORE, OTHER_DIRECTION };

PACKET_INLINE __u32 tick_now(void)
{
    return (__u32)(bpf_ktime_get_coarse_ns() >> TICK_SHIFT);
}

PACKET_INLINE __u8 detour_ways(__u32 interface, __u32 shaper)
{
    const struct fact *detour = fact_of(FACT_DETOUR, interface, shaper);
    return detour ? detour->ways : 0;
}

/* The first hook to see a flow owns it, and the hooks in series with that one leave it alone. Going
 * by flow, not by packet, holds when the packet is queued, copied or segmented on its way. */
PACKET_INLINE bool owned_elsewhere(struct packet_flow flow, const struct crossing *self)
{
    struct crossing *owner = bpf_map_lookup_elem(&owners, &flow);
    if (!owner) {
        bpf_map_update_elem(&owners, &flow, self, BPF_NOEXIST);
        return false;
    }
    __s32 age = (__s32)(self->tick - owner->tick);
    if (age <= OWNERSHIP_TICKS && crossings_in_series(owner, self))
        return true;
    if (age > 0 || owner->interface != self->interface)
        *owner = *self;
    return false;
}

/* Returns an enum standing. */
GLOBAL(standing_of, struct __sk_buff *skb, const struct layers *layers, __u32 egress)
{
    __u32 interface = context_number(skb, ifindex), arrival = context_number(skb, ingress_ifindex);
    const struct fact *here = fact_of(FACT_INTERFACE, interface, 0);
    if (!here || !layers)
        return FIRST_SEEN;
    const struct fact *from = arrival ? fact_of(FACT_INTERFACE, arrival, 0) : NULL;
    bool from_watched = from && from->watched, from_fed = from && from->fed;

    /* An ifb device sends both directions out, and then hands each packet back to `arrival`. */
    if (egress && here->shaper) {
        __u8 ways = detour_ways(arrival, interface);
        if (!((ways ? ways : WAY_OUT) & settings.ways))
            return OTHER_DIRECTION;
        if (from_watched)
            return SEEN_BEFORE;
        egress = ways != WAY_IN;
    } else if (egress && from) {
        if (from->shaper ? detour_ways(interface, arrival) & WAY_OUT
                         : from_watched && settings.ways & WAY_IN)
            return SEEN_BEFORE;
    }
    if (switches.overlap != OVERLAP_ANY)
        return FIRST_SEEN;

    struct crossing self = {here->place, interface, (__u16)egress, (__u16)layers->depth,
                            tick_now()};
    const struct packet *packet = &layers->innermost;
    if ((from_fed || (egress && layers->depth)) && follow_trail(skb, packet, &self))
        return SEEN_BEFORE;
    if (owned_elsewhere(packet->flow, &self))
        return SEEN_BEFORE;
    if (!egress || here->place.stack == STACK_ANY)
        leave_trail(skb, packet, &self);
    return FIRST_SEEN;
}
