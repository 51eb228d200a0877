// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Reads any frame with the shared parser, through the tunnels in it. */
#pragma once

#include "bpf/context.h"
#include "bpf/packet.h"
#include "bpf/state.h"

enum { MOST_TUNNELS = 3 };

/* What a frame counts as. */
struct layers {
    struct packet outermost, counted, innermost;
    struct packet next;   /* room to parse in */
    __u32 depth;          /* the tunnels around `innermost` */
    __u32 packets, bytes; /* on the wire */
    bool in_watched_tunnel;
};

/* A program has only 512 bytes of stack, for all the functions that are under way. */
struct {
    __uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
    __uint(max_entries, 1);
    __type(key, __u32);
    __type(value, struct layers);
} scratch SEC(".maps");

/* Here the parser's source is the context itself. */
PACKET_INLINE const struct packet_source *source_of(const struct __sk_buff *skb)
{
    return (const struct packet_source *)skb;
}

/* The helper reaches the paged part of a packet too. */
PACKET_INLINE bool packet_load(const struct packet_source *source, __u32 offset, void *to,
                               __u32 size)
{
    return bpf_skb_load_bytes(source, offset, to, size) == 0;
}

GLOBAL(parse_layer, struct __sk_buff *skb, __u32 offset, __u32 header, struct packet *packet)
{
    if (!packet)
        return PACKET_NOT_IP;
    return (int)packet_parse_layer(source_of(skb), (struct packet_cursor){offset, (__u16)header},
                                   context_number(skb, len), packet);
}

/* Replaces the innermost packet by the one in it, if there is one. With TUNNEL_NONE its port says
 * what kind of tunnel it is, as for --decap. */
GLOBAL(open_as, struct __sk_buff *skb, struct layers *layers, __u32 tunnel)
{
    if (!layers)
        return false;
    const struct packet *layer = &layers->innermost;
    struct tunnel_ports one = {{{packet_swap16(layer->flow.dst_port), (__u16)tunnel}}};
    struct packet_cursor at;
    if (!packet_enter_tunnel(source_of(skb), layer, tunnel ? &one : &settings.tunnel_ports, &at) ||
        at.header == HEADER_NONE ||
        parse_layer(skb, at.offset, at.header, &layers->next) != PACKET_IP)
        return false;
    layers->innermost = layers->next;
    return true;
}

/* The tunnel device of this host that `layer` could belong to, or NULL. */
PACKET_INLINE const struct fact *device_of(struct __sk_buff *skb, const struct packet *layer)
{
    if (layer->flow.protocol != PROTOCOL_UDP)
        return fact_of(FACT_TUNNEL,
                       layer->flow.protocol == PROTOCOL_GRE ? TUNNEL_IN_GRE : TUNNEL_IN_IP,
                       NETWORK_ANY);
    __u32 port = packet_swap16(layer->flow.dst_port);
    const struct fact *any = fact_of(FACT_TUNNEL, port, NETWORK_ANY);
    __u8 id[3];
    if (!any || any->watched ||
        bpf_skb_load_bytes(skb, layer->transport_offset + UDP_BYTES + 4, id, sizeof id))
        return any;
    const struct fact *own = fact_of(FACT_TUNNEL, port, (__u32)(id[0] << 16 | id[1] << 8 | id[2]));
    return own ? own : any;
}

enum { OPENED = 1, OPENED_AS_BY_DECAP = 2, OPENED_A_WATCHED_TUNNEL = 4 };

/* Like open_as, for every tunnel that can be told. Returns the OPENED flags. */
PACKET_INLINE int open_tunnel(struct __sk_buff *skb, struct layers *layers)
{
    const struct packet *layer = &layers->innermost;
    bool udp = layer->flow.protocol == PROTOCOL_UDP;
    const struct fact *device = switches.overlap == OVERLAP_ANY ? device_of(skb, layer) : NULL;
    int opened = OPENED | (device && device->watched ? OPENED_A_WATCHED_TUNNEL : 0);
    bool usual =
        !udp || tunnel_on_port(&settings.tunnel_ports, packet_swap16(layer->flow.dst_port));
    if (usual && open_as(skb, layers, TUNNEL_NONE))
        return opened | OPENED_AS_BY_DECAP;
    if (udp && device)
        return open_as(skb, layers, device->tunnel) ? opened : 0;
    /* The kernel offloads VXLAN on any port, for devices in other namespaces too. */
    return udp && context_number(skb, gso_size) && open_as(skb, layers, TUNNEL_VXLAN) ? OPENED : 0;
}

/* `headers` ends where the payload starts that segmentation will cut up, or offload has joined. */
PACKET_INLINE void measure_aggregate(struct __sk_buff *skb, __u32 headers, bool jumbo_header,
                                     struct layers *layers)
{
    __u32 length = context_number(skb, len), size = context_number(skb, gso_size);
    if (headers >= length)
        return;
    __u32 payload = length - headers, segments = context_number(skb, gso_segs);
    if (segments == 0) /* from a virtual machine or a tun device */
        segments = (payload + size - 1) / size;
    __u32 repeated = headers - layers->counted.network_offset - (jumbo_header ? 8 : 0);
    layers->packets = segments;
    layers->bytes = payload + segments * repeated;
}

/* Fills in `layers`, from its outermost packet. */
GLOBAL(read_layers, struct __sk_buff *skb, struct layers *layers)
{
    if (!layers)
        return 0;
    struct packet *layer = &layers->innermost;
    layers->counted = *layer = layers->outermost;
    layers->depth = 0;
    layers->in_watched_tunnel = false;
    bool aggregate = context_number(skb, gso_size), jumbo_header = layer->jumbo_header;
    __u32 headers = aggregate ? packet_payload_offset(source_of(skb), layer) : 0;
    for (__u32 depth = 1; depth <= MOST_TUNNELS && layer->flow.protocol != PROTOCOL_TCP; depth++) {
        int opened = open_tunnel(skb, layers);
        if (!opened)
            break;
        layers->depth = depth;
        bool watched = opened & OPENED_A_WATCHED_TUNNEL;
        if (watched || (settings.decap && depth == 1 && opened & OPENED_AS_BY_DECAP)) {
            layers->counted = *layer;
            layers->counted.opened = true;
            layers->in_watched_tunnel = watched;
        }
        /* A shorter inner packet is the first of many that an application has put in one write. */
        if (aggregate && layer->network_offset + layer->length == context_number(skb, len)) {
            headers = packet_payload_offset(source_of(skb), layer);
            jumbo_header = layer->jumbo_header;
        }
    }
    layers->packets = 1;
    layers->bytes = layers->counted.length;
    if (aggregate)
        measure_aggregate(skb, headers, jumbo_header, layers);
    return 0;
}
