// SPDX-License-Identifier: MIT
/* The wiring as a list of links, which --current and `cost` read back. */
#include "userspace/base/escape.h"
#include "userspace/base/number.h"
#include "userspace/formats/report/formats.h"

#include <stdlib.h>

struct sheet {
    FILE *out;
    const struct wiring *wiring;
    /* For a wiring that is more than a tree, whose parallel links only their ports tell apart. */
    struct rt_link_ports *ports;
};

static void write_link(const struct sheet *sheet, size_t position, rt_weight load,
                       const char *change)
{
    const struct wiring *wiring = sheet->wiring;
    struct rt_link link = rt_wiring_links(wiring->graph, &(size_t){0})[position];
    struct rt_link ends = wiring_parent_first(wiring, link);
    escape_csv(sheet->out, wiring->racks.text[ends.a]);
    fputc(',', sheet->out);
    escape_csv(sheet->out, wiring->racks.text[ends.b]);
    fprintf(sheet->out, ",%s%s", number_plain(load).text, change);
    if (sheet->ports) {
        struct rt_link_ports ports = sheet->ports[position];
        fprintf(sheet->out, ",%s,%u,%u",
                rt_wiring_is_shortcut(wiring->graph, position) ? "shortcut" : "tree",
                ends.a == link.a ? ports.a : ports.b, ends.a == link.a ? ports.b : ports.a);
    }
    fputc('\n', sheet->out);
}

void write_csv(FILE *out, const struct assessment *assessment)
{
    const struct wiring *wiring = assessment->report->wiring,
                        *current = assessment->report->current;
    bool bare = assessment->bare;
    fprintf(out, "parent,child,load%s%s\n", current ? ",change" : "",
            bare ? "" : ",kind,parent_port,child_port");
    struct sheet sheet = {out, wiring, bare ? NULL : wiring_numbered_ports(wiring)};
    for (size_t i = 0; i < assessment->link_count; i++) {
        const struct assessed_link *link = &assessment->links[i];
        write_link(&sheet, i, link->load, !current ? "" : link->added ? ",add" : ",keep");
    }
    free(sheet.ports);
    if (!current)
        return;
    sheet = (struct sheet){out, current, bare ? NULL : wiring_numbered_ports(current)};
    for (size_t i = 0; i < assessment->change.removed.count; i++)
        write_link(&sheet, assessment->change.removed.positions[i], 0, ",remove");
    free(sheet.ports);
}
