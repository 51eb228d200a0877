// SPDX-License-Identifier: MIT
/* Cables for NetBox's bulk import, which needs the devices and their interfaces to be there. */
#include "userspace/base/escape.h"
#include "userspace/formats/export/export.h"

static void write_cable(FILE *out, const char *a, const char *a_port, const char *b,
                        const char *b_port)
{
    escape_csv(out, a);
    fprintf(out, ",dcim.interface,%s,", a_port);
    escape_csv(out, b);
    fprintf(out, ",dcim.interface,%s,planned\n", b_port);
}

void export_netbox(FILE *out, const struct export *export)
{
    fputs("side_a_device,side_a_type,side_a_name,side_b_device,side_b_type,side_b_name,status\n",
          out);
    export_each_link(out, export, write_cable);
}
