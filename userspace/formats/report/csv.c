// SPDX-License-Identifier: MIT
/* The wiring as a list of links, which --current and `cost` read back. */
#include "userspace/base/escape.h"
#include "userspace/base/number.h"
#include "userspace/formats/report/formats.h"

static void write_link(FILE *out, const struct wiring *wiring, struct rt_link ends, rt_weight load,
                       const char *change)
{
    escape_csv(out, wiring->racks.text[ends.a]);
    fputc(',', out);
    escape_csv(out, wiring->racks.text[ends.b]);
    fprintf(out, ",%s%s\n", number_plain(load).text, change);
}

void write_csv(FILE *out, const struct assessment *assessment)
{
    const struct wiring *current = assessment->report->current;
    fputs(current ? "parent,child,load,change\n" : "parent,child,load\n", out);
    for (size_t i = 0; i < assessment->link_count; i++) {
        const struct assessed_link *link = &assessment->links[i];
        write_link(out, assessment->report->wiring, link->ends, link->load,
                   !current      ? ""
                   : link->added ? ",add"
                                 : ",keep");
    }
    for (size_t i = 0; i < assessment->change.removed.count; i++)
        write_link(out, current,
                   wiring_parent_first(current, change_removed(&assessment->change, i)), 0,
                   ",remove");
}
