// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Where and when a packet crossed a hook. */
#pragma once

#include "bpf/facts.h"

/* A tick is 67 ms. */
enum { TICK_SHIFT = 26 };

struct crossing {
    struct place place;
    __u32 interface;
    __u16 egress;
    __u16 depth; /* the tunnels around the packet */
    __u32 tick;
};

/* Whether the two can be of one packet on its way, and not of two packets side by side. */
static inline bool crossings_in_series(const struct crossing *one, const struct crossing *other)
{
    return one->egress != other->egress ||
           (one->interface != other->interface &&
            (one->depth != other->depth || places_in_series(&one->place, &other->place)));
}
