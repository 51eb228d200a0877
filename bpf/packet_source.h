// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* How the packet parser reads a frame. It is compiled into the kernel program and into userspace,
 * and each defines `struct packet_source` and packet_load in its own way. */
#pragma once

#include <linux/types.h>
#include <stdbool.h>

#define PACKET_INLINE static inline __attribute__((always_inline))

struct packet_source;

/* Copies `size` bytes at `offset` in the frame, or returns false if some are not there. `size` is a
 * constant of at most 40 in every call. */
PACKET_INLINE bool packet_load(const struct packet_source *source, __u32 offset, void *to,
                               __u32 size);

/* Between network and host order. */
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define packet_swap16(value) __builtin_bswap16(value)
#else
#define packet_swap16(value) ((__u16)(value))
#endif

PACKET_INLINE bool packet_load16(const struct packet_source *source, __u32 offset, __u16 *value)
{
    __u16 raw;
    if (!packet_load(source, offset, &raw, sizeof raw))
        return false;
    *value = packet_swap16(raw);
    return true;
}
