// SPDX-License-Identifier: MIT
#include "userspace/formats/captures/sighting.h"

uint64_t sighting_rest_inside(struct sighter *sighter, const struct frame *frame,
                              struct packet_cursor inside, struct packet outer)
{
    const struct packet_source *bytes = &frame->captured;
    struct packet inner;
    if (packet_parse_layer(bytes, inside, frame->length, &inner) != PACKET_IP)
        return sighting_rest(sighter, bytes, &outer, outer.network_offset);
    return XXH3_64bits_withSeed(&inner.flow, sizeof inner.flow, sighting_head(bytes, &inner)) ^
           sighting_rest(sighter, bytes, &inner, outer.network_offset);
}
