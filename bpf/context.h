// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The one way to read the kernel's description of a packet.
 *
 * The verifier takes only a load at a constant offset from the pointer that it handed over. Given
 * `skb->field`, a compiler is free to add the offset first and share the sum between two reads, and
 * clang does so from version 15. Assembly leaves it no choice, and gives no way to write. */
#pragma once

#include <linux/bpf.h>
#include <stddef.h>

#define CONTEXT_LOAD(type, skb, field)                                                             \
    ({                                                                                             \
        __u64 loaded;                                                                              \
        __asm__ volatile("%0 = *(u32 *)(%1 + %2)"                                                  \
                         : "=r"(loaded)                                                            \
                         : "r"(skb), "i"(offsetof(struct __sk_buff, field)));                      \
        (type) loaded;                                                                             \
    })

#define context_number(skb, field) CONTEXT_LOAD(__u32, skb, field)
/* For `data` and `data_end`. */
#define context_pointer(skb, field) CONTEXT_LOAD(const __u8 *, skb, field)
