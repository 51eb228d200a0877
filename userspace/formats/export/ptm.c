// SPDX-License-Identifier: MIT
/* The topology.dot against which the Prescriptive Topology Manager of Cumulus Linux checks LLDP. */
#include "userspace/formats/export/export.h"

#include <string.h>

static void write_edge(FILE *out, const char *a, const char *a_port, const char *b,
                       const char *b_port)
{
    fprintf(out, "    \"%s\":\"%s\" -- \"%s\":\"%s\";\n", a, a_port, b, b_port);
}

void export_ptm(FILE *out, const struct export *export)
{
    bool dotted = false;
    for (uint32_t rack = 0; rack < export->count; rack++)
        dotted = dotted || strchr(export->racks[rack].name, '.');
    fputs("graph G {\n", out);
    /* Otherwise PTM goes by what precedes the first dot, which several racks may share. */
    if (dotted)
        fputs("    hostnametype=\"fqdn\";\n    LLDP=\"match_hostname=fqdn\";\n", out);
    export_each_link(out, export, write_edge);
    fputs("}\n", out);
}
