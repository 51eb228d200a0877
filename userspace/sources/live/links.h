// SPDX-License-Identifier: MIT
/* The network interfaces that exist now, and how they are stacked. */
#pragma once

#include "bpf/maps.h"

#include <net/if.h>
#include <stddef.h>
#include <stdint.h>

struct link {
    uint32_t index;
    char name[IF_NAMESIZE];
    uint16_t type;           /* ARPHRD_* */
    bool relay;              /* what it sends goes on through another interface, as in a tunnel */
    uint32_t master, lower;  /* indexes, or 0 */
    uint64_t received, sent; /* packets */
    struct place place;
};

/* In order of index. */
struct links {
    struct link *items;
    size_t count, capacity;
};

/* Replaces what `links` holds. */
int links_read(struct links *links);
struct link *links_find(const struct links *links, uint32_t index);

/* Works out each `place` from the masters, lower interfaces and relays. */
void links_place(struct links *links);

/* What a frame starts with at the interface's hooks. */
enum framing { FRAMING_UNKNOWN, FRAMING_ETHERNET, FRAMING_IP };
enum framing link_framing(const struct link *link);
