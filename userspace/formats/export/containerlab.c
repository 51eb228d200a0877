// SPDX-License-Identifier: MIT
/* A lab for containerlab, with an FRR container for each rack. */
#include "userspace/formats/export/export.h"

static void write_endpoints(FILE *out, const char *a, const char *a_port, const char *b,
                            const char *b_port)
{
    fprintf(out, "    - endpoints: [\"%s:%s\", \"%s:%s\"]\n", a, a_port, b, b_port);
}

void export_containerlab(FILE *out, const struct export *export)
{
    fputs("name: racktree\n"
          "topology:\n"
          "  defaults:\n"
          "    image: quay.io/frrouting/frr:10.2.1\n",
          out);
    fputs(export->count ? "  nodes:\n" : "  nodes: {}\n", out);
    /* Without quotes, YAML would take the racks 010 and no for a number and a truth value. */
    for (uint32_t i = 0; i < export->count; i++)
        fprintf(out, "    \"%s\":\n      kind: linux\n", export->racks[export->order[i]].name);
    /* The schema allows no empty list of links. */
    if (export->count > 1)
        fputs("  links:\n", out);
    export_each_link(out, export, write_endpoints);
}
