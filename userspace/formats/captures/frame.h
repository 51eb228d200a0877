// SPDX-License-Identifier: MIT
/* One record of a capture file, and the packet parser's way of reading it. */
#pragma once

/* No verifier here: these only bound the time that a crafted frame takes. */
#define PACKET_MAX_LINK_HEADERS 1024
#define PACKET_MAX_EXTENSIONS 1024
#include "bpf/packet.h"

#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct packet_source {
    const uint8_t *bytes;
    uint32_t size;
};

#define NO_TIME INT64_C(-1)

struct frame {
    struct packet_source captured;
    uint32_t length;    /* before the snap length cut it; at least what was captured */
    bool big_endian;    /* the file's byte order, which some link headers share */
    uint16_t interface; /* in pcapng */
    int64_t time;       /* nanoseconds since the Unix epoch, or NO_TIME */
    const struct link_type *link;
};

/* Frames are read and counted this many at a time, so that their cache misses overlap. */
enum { FRAME_BATCH = 128 };

PACKET_INLINE bool packet_load(const struct packet_source *source, __u32 offset, void *to,
                               __u32 size)
{
    if (__builtin_expect((uint64_t)offset + size > source->size, false))
        return false;
    memcpy(to, source->bytes + offset, size);
    return true;
}
