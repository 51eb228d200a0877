// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Finds the racks of a flow's two ends. */
#pragma once

#include "bpf/state.h"

/* Multicast, broadcast and unspecified addresses. */
PACKET_INLINE bool is_nobody(const __u32 address[4], __u8 version)
{
    __u8 first = *(const __u8 *)address;
    if (version == 4)
        return first >> 4 == 0xe || address[0] == 0xffffffff || address[0] == 0;
    return first == 0xff || (address[0] | address[1] | address[2] | address[3]) == 0;
}

PACKET_INLINE __u32 rack_of(const __u32 address[4], __u8 version, __u32 edition)
{
    if (!settings.listed_racks) {
        if (is_nobody(address, version))
            return RACK_ID_OTHER;
        return version == 4 ? RACK_ID_GROUP4 : RACK_ID_GROUP6;
    }
    struct prefix_key key = {
        .bits = PREFIX_KEY_FIXED_BITS + (version == 4 ? 32 : 128),
        .set = edition & 1,
        .version = version,
        .address = {address[0], address[1], address[2], address[3]},
    };
    const __u32 *id = bpf_map_lookup_elem(&prefixes, &key);
    return id ? *id : RACK_ID_OTHER;
}

PACKET_INLINE struct rack_ids racks_of(const struct packet_flow *flow, __u32 edition)
{
    return (struct rack_ids){rack_of(flow->src, flow->version, edition),
                             rack_of(flow->dst, flow->version, edition)};
}
