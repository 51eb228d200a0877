// SPDX-License-Identifier: MIT
#include "userspace/sources/live/link_roles.h"

#include "userspace/base/memory.h"

#include <arpa/inet.h>
#include <linux/if_tunnel.h>
#include <string.h>

enum { PORT_GTP_U = 2152 };

/* Reads the settings that are particular to a kind. */
typedef void settings_reader(struct link *link, const struct nlattr *settings);

static uint16_t short_in(const struct nlattr *settings, uint16_t type)
{
    const struct nlattr *found = netlink_find_nested(settings, type);
    return found ? mnl_attr_get_u16(found) : 0;
}

static void set_tunnel(struct link *link, uint32_t outer, enum udp_tunnel kind, uint32_t network)
{
    link->tunnel.outer = outer;
    link->tunnel.kind = kind;
    /* A device that takes the network from each packet reports 0. */
    link->tunnel.network = network ? network : NETWORK_ANY;
}

static void read_vxlan(struct link *link, const struct nlattr *settings)
{
    set_tunnel(link, ntohs(short_in(settings, IFLA_VXLAN_PORT)),
               link_framing(link) == FRAMING_IP ? TUNNEL_VXLAN_GPE : TUNNEL_VXLAN,
               netlink_number(netlink_find_nested(settings, IFLA_VXLAN_ID)));
}

static void read_geneve(struct link *link, const struct nlattr *settings)
{
    set_tunnel(link, ntohs(short_in(settings, IFLA_GENEVE_PORT)), TUNNEL_GENEVE,
               netlink_number(netlink_find_nested(settings, IFLA_GENEVE_ID)));
}

static void read_gtp(struct link *link, const struct nlattr *settings)
{
    (void)settings;
    set_tunnel(link, PORT_GTP_U, TUNNEL_GTP_U, 0);
}

/* GUE names what it carries. FOU does not, which the parser can make out only for bare IP. */
static void read_gre(struct link *link, const struct nlattr *settings)
{
    uint16_t wrapping = short_in(settings, IFLA_GRE_ENCAP_TYPE);
    uint32_t port = ntohs(short_in(settings, IFLA_GRE_ENCAP_DPORT));
    set_tunnel(link, wrapping ? port : TUNNEL_IN_GRE, TUNNEL_GUE, 0);
    if (wrapping == TUNNEL_ENCAP_FOU)
        link->role = ROLE_SEALED;
}

static void read_ip_in_ip(struct link *link, const struct nlattr *settings)
{
    uint32_t port = ntohs(short_in(settings, IFLA_IPTUN_ENCAP_DPORT));
    set_tunnel(link, short_in(settings, IFLA_IPTUN_ENCAP_TYPE) ? port : TUNNEL_IN_IP, TUNNEL_GUE,
               0);
}

/* A tap device serves a virtual machine; a tun device, a VPN. */
static void read_tun(struct link *link, const struct nlattr *settings)
{
    (void)settings;
    if (link_framing(link) == FRAMING_ETHERNET)
        link->role = ROLE_PLAIN;
}

/* Its "lower" interface is its peer, if that is in this namespace. */
static void read_pair(struct link *link, const struct nlattr *settings)
{
    (void)settings;
    if (!link->lower)
        link->role = ROLE_PLAIN;
}

static const struct {
    const char *name;
    enum link_role role;
    settings_reader *read;
} kinds[] = {
    {"bond", ROLE_BOND, NULL},
    {"team", ROLE_BOND, NULL},
    {"ifb", ROLE_SHAPER, NULL},
    {"veth", ROLE_RELAY, read_pair},
    {"netkit", ROLE_RELAY, read_pair},
    {"openvswitch", ROLE_RELAY, NULL},
    {"ppp", ROLE_RELAY, NULL},
    {"vxlan", ROLE_TUNNEL, read_vxlan},
    {"geneve", ROLE_TUNNEL, read_geneve},
    {"gtp", ROLE_TUNNEL, read_gtp},
    {"gre", ROLE_TUNNEL, read_gre},
    {"gretap", ROLE_TUNNEL, read_gre},
    {"erspan", ROLE_TUNNEL, read_gre},
    {"ip6gre", ROLE_TUNNEL, read_gre},
    {"ip6gretap", ROLE_TUNNEL, read_gre},
    {"ip6erspan", ROLE_TUNNEL, read_gre},
    {"ipip", ROLE_TUNNEL, read_ip_in_ip},
    {"sit", ROLE_TUNNEL, read_ip_in_ip},
    {"ip6tnl", ROLE_TUNNEL, read_ip_in_ip},
    {"tun", ROLE_SEALED, read_tun},
    {"wireguard", ROLE_SEALED, NULL},
    {"ovpn", ROLE_SEALED, NULL},
    {"ovpn-dco", ROLE_SEALED, NULL},
    {"xfrm", ROLE_SEALED, NULL},
    {"vti", ROLE_SEALED, NULL},
    {"vti6", ROLE_SEALED, NULL},
    {"bareudp", ROLE_SEALED, NULL},
    {"amt", ROLE_SEALED, NULL},
};

void link_read_role(struct link *link, const struct nlattr *info)
{
    const char *name = netlink_text(netlink_find_nested(info, IFLA_INFO_KIND));
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (strcmp(name, kinds[i].name) != 0)
            continue;
        link->role = kinds[i].role;
        if (kinds[i].read)
            kinds[i].read(link, netlink_find_nested(info, IFLA_INFO_DATA));
        link->lower = 0;
    }
}
