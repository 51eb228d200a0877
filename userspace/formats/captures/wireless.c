// SPDX-License-Identifier: MIT
#include "userspace/formats/captures/wireless.h"

#include "userspace/formats/captures/byte_order.h"

enum {
    TYPE_MASK = 0x0f, /* in the first byte, with the version */
    TYPE_DATA = 0x08,
    SUBTYPE_EMPTY = 0x40,
    SUBTYPE_QOS = 0x80,
    FOUR_ADDRESSES = 0x03, /* in the second */
    PROTECTED = 0x40,
    HAS_HT_CONTROL = 0x80,
    QOS_AGGREGATE = 0x80,
};

static bool snap_at(const struct packet_source *frame, uint32_t offset)
{
    uint8_t llc[3];
    return packet_load(frame, offset, llc, sizeof llc) && memcmp(llc, "\xaa\xaa\x03", 3) == 0;
}

/* Where the body of a data frame starts, in a frame with `header` bytes of header. Some drivers pad
 * the header to four bytes, and a mesh adds a field of 6, 12 or 18. Only LLC's first bytes say so
 * under every link type. */
static uint32_t find_llc(const struct packet_source *frame, uint32_t start, uint32_t header,
                         uint32_t subframe_header)
{
    for (uint32_t mesh = 0; mesh <= 18; mesh += 6)
        for (uint32_t pad = 0; pad <= header % 4; pad += 2)
            if (snap_at(frame, start + header + pad + subframe_header + mesh))
                return header + pad + subframe_header + mesh;
    return header + subframe_header;
}

bool step_802_11(const struct packet_source *frame, struct packet_cursor *at)
{
    uint8_t control[2], fragment, qos = 0;
    if (!packet_load(frame, at->offset, control, sizeof control))
        return false;
    if ((control[0] & TYPE_MASK) != TYPE_DATA || control[0] & SUBTYPE_EMPTY ||
        control[1] & PROTECTED)
        return step_to(at, 0, HEADER_NONE);
    if (!packet_load(frame, at->offset + 22, &fragment, 1))
        return false;
    if (fragment & 0x0f)
        return step_to(at, 0, HEADER_NONE);

    uint32_t header = (control[1] & FOUR_ADDRESSES) == FOUR_ADDRESSES ? 30 : 24;
    if (control[0] & SUBTYPE_QOS) {
        if (!packet_load(frame, at->offset + header, &qos, 1))
            return false;
        header += control[1] & HAS_HT_CONTROL ? 6 : 2;
    }
    uint32_t subframe_header = qos & QOS_AGGREGATE ? ETHERNET_BYTES : 0;
    return step_to(at, find_llc(frame, at->offset, header, subframe_header), HEADER_LLC);
}

bool step_radiotap(const struct packet_source *frame, struct packet_cursor *at)
{
    uint8_t start[4];
    if (!packet_load(frame, at->offset, start, sizeof start))
        return false;
    at->offset += read16(start + 2, false);
    return step_802_11(frame, at);
}

bool step_prism(const struct packet_source *frame, struct packet_cursor *at)
{
    enum { PRISM_BYTES = 144 };
    uint8_t start[8];
    if (!packet_load(frame, at->offset, start, sizeof start))
        return false;
    bool avs = memcmp(start, "\x80\x21\x10", 3) == 0;
    at->offset += avs ? read16(start + 6, true) : PRISM_BYTES;
    return step_802_11(frame, at);
}
