// SPDX-License-Identifier: MIT
/* The wiring as a list of links, which --current and `cost` read back. */
#include "userspace/base/escape.h"
#include "userspace/base/number.h"
#include "userspace/formats/report/formats.h"

#include <stdlib.h>

static void write_ends(FILE *out, const struct assessment *assessment, const struct link *link)
{
    escape_csv(out, assessment->names[link->child == link->a ? link->b : link->a]);
    fputc(',', out);
    escape_csv(out, assessment->names[link->child]);
}

void write_csv(FILE *out, const struct assessment *assessment)
{
    bool compared = assessment->report->current != NULL;
    fputs(compared ? "parent,child,load,change\n" : "parent,child,load\n", out);
    size_t count;
    struct link *links = links_not_in(assessment->tree, NULL, &count);
    for (size_t i = 0; i < count; i++) {
        write_ends(out, assessment, &links[i]);
        fprintf(out, ",%s", number_plain(assessment->loads[links[i].child]).text);
        if (compared)
            fputs(link_is_new(assessment, links[i].child) ? ",add" : ",keep", out);
        fputc('\n', out);
    }
    free(links);
    for (size_t i = 0; i < assessment->removed_count; i++) {
        write_ends(out, assessment, &assessment->removed[i]);
        fputs(",0,remove\n", out);
    }
}
