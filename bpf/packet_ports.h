// SPDX-License-Identifier: MIT
/* Which tunnel a UDP destination port stands for. */
#pragma once

#include <linux/types.h>

enum udp_tunnel {
    TUNNEL_NONE,
    TUNNEL_VXLAN,
    TUNNEL_VXLAN_GPE,
    TUNNEL_GENEVE,
    TUNNEL_GUE,
    TUNNEL_GTP_U,
    TUNNEL_TZSP,
};

enum { MAX_TUNNEL_PORTS = 8 };

/* Those of --decap-port, in host order. Port 0 ends the list, so all zeros is an empty one. */
struct tunnel_ports {
    struct tunnel_port {
        __u16 port, tunnel;
    } named[MAX_TUNNEL_PORTS];
};

/* A named port comes before the usual ones. */
static inline __attribute__((always_inline)) enum udp_tunnel
tunnel_on_port(const volatile struct tunnel_ports *ports, __u16 port)
{
    for (int i = 0; i < MAX_TUNNEL_PORTS && ports->named[i].port != 0; i++)
        if (ports->named[i].port == port)
            return (enum udp_tunnel)ports->named[i].tunnel;
    switch (port) {
    case 4789:
    case 8472: /* Linux's default */
        return TUNNEL_VXLAN;
    case 4790:
        return TUNNEL_VXLAN_GPE;
    case 6081:
        return TUNNEL_GENEVE;
    case 6080:
        return TUNNEL_GUE;
    case 2152:
        return TUNNEL_GTP_U;
    case 37008:
        return TUNNEL_TZSP;
    default:
        return TUNNEL_NONE;
    }
}
