// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A packet of a watched tunnel counts whole, by its inner header. If the underlay has cut it into
 * fragments, only the first shows whose it is, so the rest must be known by that one. */
#pragma once

#include "bpf/overlap.h"

/* For the table of owners, where no flow has a `spare` of 1. */
PACKET_INLINE struct packet_flow key_of_fragments(struct __sk_buff *skb, const struct packet *outer)
{
    struct packet_flow key = outer->flow;
    __u16 id[2] = {0};
    if (key.version == 4)
        bpf_skb_load_bytes(skb, outer->network_offset + 4, id, sizeof id[0]);
    else
        bpf_skb_load_bytes(skb, outer->transport_offset - sizeof id, id, sizeof id);
    key.src_port = id[0];
    key.dst_port = id[1];
    key.spare = 1;
    return key;
}

/* Remembers such a first fragment, and is true for the later ones. */
GLOBAL(track_fragments, struct __sk_buff *skb, const struct layers *layers)
{
    if (!layers)
        return false;
    const struct packet *outer = &layers->outermost, *inner = &layers->counted;
    bool first = layers->in_watched_tunnel &&
                 inner->network_offset + inner->length > outer->network_offset + outer->length;
    if (!first && !outer->later_fragment)
        return false;
    struct packet_flow key = key_of_fragments(skb, outer);
    struct crossing now = {.tick = tick_now()};
    if (first) {
        bpf_map_update_elem(&owners, &key, &now, BPF_ANY);
        return false;
    }
    const struct crossing *then = bpf_map_lookup_elem(&owners, &key);
    return then && now.tick - then->tick <= OWNERSHIP_TICKS;
}
