// SPDX-License-Identifier: MIT
/* Every rack's routes as CSV: a row for each prefix and each link that leads nearer to its rack. A
 * tree has one path between two racks, so there these are the search tree's own hops. */
#include "userspace/base/escape.h"
#include "userspace/base/memory.h"
#include "userspace/formats/export/export.h"
#include "userspace/model/demand.h"

static void write_route(FILE *out, const struct export *export, uint32_t rack, const char *prefix,
                        const struct export_port *port, uint32_t destination, uint32_t hops)
{
    escape_csv(out, export->racks[rack].name);
    fprintf(out, ",%s,", prefix);
    escape_csv(out, export->racks[port->far_rack].name);
    fprintf(out, ",%s,", export_port_name(export, port->number).text);
    escape_csv(out, export->racks[destination].name);
    fprintf(out, ",%u\n", hops);
}

/* With `by_name`, no rack has a prefix, and the rows say how to reach each rack. */
static void write_routes_of(FILE *out, const struct export *export, uint32_t rack, bool by_name)
{
    const struct export_rack *it = &export->racks[rack];
    size_t racks = export->count;
    /* The hops from the far end of each port, and then from the rack itself. */
    uint32_t *hops = allocate((it->port_count + 1) * racks, sizeof *hops);
    for (size_t i = 0; i <= it->port_count; i++)
        require_ok(rt_wiring_distances(export->wiring->graph,
                                       i < it->port_count ? it->ports[i].far_rack : rack,
                                       hops + i * racks));
    const uint32_t *own = hops + it->port_count * racks;
    for (const uint32_t *to = export->order; to < export->order + racks; to++) {
        const struct export_rack *destination = &export->racks[*to];
        for (size_t at = 0; at < destination->prefix_count + by_name; at++) {
            struct prefix_text prefix =
                by_name ? (struct prefix_text){""} : export_prefix(&destination->prefixes[at]);
            for (size_t i = 0; i < it->port_count; i++)
                if (hops[i * racks + *to] < own[*to])
                    write_route(out, export, rack, prefix.text, &it->ports[i], *to, own[*to]);
        }
    }
    free(hops);
}

void export_routes(FILE *out, const struct export *export)
{
    bool by_name = true;
    for (uint32_t rack = 0; rack < export->count; rack++)
        by_name = by_name && export->racks[rack].prefix_count == 0;
    fputs("rack,prefix,next_hop,port,destination,hops\n", out);
    for (uint32_t i = 0; i < export->count && !ferror(out); i++)
        write_routes_of(out, export, export->order[i], by_name);
}
