// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* What the collector tells the kernel program about the paths that packets can take on this host.
 */
#pragma once

#include "bpf/packet_ports.h"

#include <stdbool.h>

enum { WAY_IN = 1, WAY_OUT = 2 };

/* How a packet could cross two watched hooks. */
enum overlap {
    OVERLAP_NONE,
    OVERLAP_ARRIVAL, /* only by leaving again after it arrived, or came back from an ifb device */
    OVERLAP_ANY,
};

/* Where an interface stands among the others. Interfaces at different heights of one stack (a
 * bridge and its port) see the same packets; those at one height (two ports) see different ones. */
struct place {
    __u32 stack, height;
};

/* A stack that can pass packets to or from any other, as through a veth pair with both ends here.
 */
enum { STACK_ANY = 0 };

static inline bool places_in_series(const struct place *one, const struct place *other)
{
    return one->height != other->height &&
           (one->stack == other->stack || one->stack == STACK_ANY || other->stack == STACK_ANY);
}

enum fact_kind {
    FACT_INTERFACE, /* `subject` is its index */
    FACT_DETOUR,    /* the interface `subject` sends packets through the ifb device `detail` */
    FACT_TUNNEL,    /* a device has the UDP port or TUNNEL_ value `subject`, and network `detail` */
};

enum { TUNNEL_IN_GRE = 1 << 16, TUNNEL_IN_IP };
enum { NETWORK_ANY = 1 << 24 }; /* past the identifiers of VXLAN and Geneve */

struct fact_key {
    __u32 kind, subject, detail;
};

struct fact {
    struct place place; /* of an interface */
    bool watched;       /* an interface, or the device of a tunnel */
    bool fed;           /* what arrives on this interface may have crossed another one before */
    bool shaper;        /* this interface is an ifb device */
    __u8 ways;          /* the directions that take a detour */
    __u32 tunnel;       /* the enum udp_tunnel of a port */
};
