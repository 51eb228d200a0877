// SPDX-License-Identifier: MIT
/* The link headers and the packet parser. An input is a link type, in two bytes, and a frame. */
#include "tests/fuzz/fuzz.h"
#include "userspace/formats/captures/byte_order.h"
#include "userspace/formats/captures/link_type.h"

static void check(const struct packet_source *frame, struct packet_cursor start,
                  const struct tunnel_ports *decap)
{
    struct packet packet;
    if (packet_parse(frame, start, frame->size, decap, &packet) != PACKET_IP)
        return;
    const struct packet_flow *flow = &packet.flow;
    uint32_t header = flow->version == 4 ? IPV4_BYTES : IPV6_BYTES;
    assert(packet.network_offset + header <= frame->size);
    assert(frame->bytes[packet.network_offset] >> 4 == flow->version);
    assert(packet.length >= header);
    assert(packet.transport_offset >= packet.network_offset + header);
    assert(packet_payload_offset(frame, &packet) >= packet.transport_offset);
    assert(flow->spare == 0 && (flow->version == 6 || (flow->src[1] | flow->dst[3]) == 0));
    if (flow->src_port || flow->dst_port)
        assert(!packet.later_fragment &&
               memcmp(frame->bytes + packet.transport_offset, &flow->src_port, 2) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct link_type *link = size >= 2 ? link_type_find(read16(data, true)) : NULL;
    if (!link)
        return 0;
    struct packet_source frame = {data + 2, (uint32_t)size - 2};
    struct packet_cursor start = link->start;
    if (link->step && !link->step(&frame, &start))
        return 0;
    check(&frame, start, NULL);
    check(&frame, start, &(struct tunnel_ports){0});
    return 0;
}
