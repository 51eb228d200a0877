// SPDX-License-Identifier: MIT
/* The network interfaces that exist now, and how they are stacked. */
#pragma once

#include "bpf/facts.h"

#include <net/if.h>
#include <stddef.h>
#include <stdint.h>

/* What an interface does with the packets that it sends. */
enum link_role {
    ROLE_PLAIN,
    ROLE_BOND,
    ROLE_SHAPER, /* ifb: queues them, and hands them back to where they came from */
    ROLE_RELAY,  /* they, or those that it receives, can cross any other interface unchanged */
    ROLE_TUNNEL, /* wraps them in headers that the kernel program can open */
    ROLE_SEALED, /* a tunnel that it cannot open */
};

struct link {
    uint32_t index;
    char name[IF_NAMESIZE];
    uint16_t type; /* ARPHRD_* */
    bool up, watched;
    bool redirected_to; /* by a filter of another interface, which makes it a relay too */
    enum link_role role;
    struct {
        uint32_t outer, network; /* as in FACT_TUNNEL */
        enum udp_tunnel kind;
    } tunnel;
    uint32_t master, lower;  /* indexes, or 0 */
    uint64_t received, sent; /* packets */
    struct place place;
};

/* In order of index. */
struct links {
    struct link *items;
    size_t count, capacity;
};

/* Replaces what `links` holds. None is watched or has a place yet. */
int links_read(struct links *links);
struct link *links_find(const struct links *links, uint32_t index);

/* Whether `upper` is `lower`, or gets its packets through masters and the likes of VLANs. */
bool links_stacked_on(const struct links *links, const struct link *upper,
                      const struct link *lower);

/* Works out each `place` from the masters, lower interfaces and roles. */
void links_place(struct links *links);

/* What a frame starts with at the interface's hooks. */
enum framing { FRAMING_UNKNOWN, FRAMING_ETHERNET, FRAMING_IP };
enum framing link_framing(const struct link *link);
