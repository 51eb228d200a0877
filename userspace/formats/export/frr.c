// SPDX-License-Identifier: MIT
/* A rack's frr.conf: unnumbered eBGP on every link. Each rack is an autonomous system of its own,
 * so the shortest AS paths are the shortest paths, and multipath splits traffic over them evenly.
 */
#include "userspace/formats/export/export.h"

/* The private range of four-byte AS numbers begins here (RFC 6996). */
static const uint32_t PRIVATE_AS = 4200000000;

static void write_family(FILE *out, const struct export_rack *rack, uint8_t version)
{
    fprintf(out, " address-family ipv%u unicast\n", version);
    for (const struct prefix *prefix = rack->prefixes; prefix < rack->prefixes + rack->prefix_count;
         prefix++)
        if (prefix->version == version)
            fprintf(out, "  network %s\n", export_prefix(prefix).text);
    fputs("  neighbor racktree activate\n"
          "  maximum-paths 64\n"
          " exit-address-family\n",
          out);
}

void export_frr(FILE *out, const struct export *export, uint32_t rack)
{
    const struct export_rack *it = &export->racks[rack];
    fprintf(out,
            "! Written by racktree export.\n"
            "frr defaults datacenter\n"
            "hostname %s\n"
            "! With the kernel's next-hop groups, FRR 8.4 leaves out a link that has been down.\n"
            "no zebra nexthop kernel enable\n"
            "!\n"
            "router bgp %u\n"
            " bgp router-id 10.%u.%u.%u\n"
            " no bgp ebgp-requires-policy\n"
            " no bgp network import-check\n"
            " bgp bestpath as-path multipath-relax\n"
            " coalesce-time 100\n"
            " neighbor racktree peer-group\n"
            " neighbor racktree remote-as external\n"
            " neighbor racktree timers connect 1\n",
            it->name, PRIVATE_AS + it->serial, it->serial >> 16, it->serial >> 8 & 0xff,
            it->serial & 0xff);
    for (const struct export_port *port = it->ports; port < it->ports + it->port_count; port++) {
        struct port_text name = export_port_name(export, port->number);
        fprintf(out, " neighbor %s interface peer-group racktree\n", name.text);
        fprintf(out, " neighbor %s description %s\n", name.text,
                export->racks[port->far_rack].name);
    }
    write_family(out, it, 4);
    write_family(out, it, 6);
    fputs("exit\n", out);
}
