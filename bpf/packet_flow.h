// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What tells flows apart, for code that keeps them and parses nothing. */
#pragma once

#include <linux/types.h>

/* A directed 5-tuple, in network order. It has no padding and unused bytes are 0, so it can be
 * hashed and compared as bytes. */
struct packet_flow {
    __u32 src[4], dst[4]; /* IPv4 takes the first word */
    __u16 src_port, dst_port;
    __u8 protocol;
    __u8 version; /* 4 or 6 */
    __u16 spare;  /* 0; free for the includer's use */
} __attribute__((aligned(8)));
