// SPDX-License-Identifier: MIT
#include "userspace/apps/simulate/results.h"
#include "userspace/base/escape.h"
#include "userspace/formats/report/page.h"

#include <stdlib.h>

EMBED_TEXT(results_markup, "userspace/apps/simulate/assets/results.html");
EMBED_TEXT(results_script, "userspace/apps/simulate/assets/results.js");

static void write_data(FILE *out, const void *context)
{
    const struct simulation *simulation = context;
    char *summary = results_summary(simulation->trace);
    fputs("{\"trace\": ", out);
    escape_json(out, simulation->trace->name);
    fputs(", \"summary\": ", out);
    escape_json(out, summary);
    fputs(", \"simulation\": ", out);
    results_write_json(out, simulation);
    fputc('}', out);
    free(summary);
}

void results_write_html(FILE *out, const struct simulation *simulation)
{
    page_write(out, &(struct page){"racktree: cost against k", results_markup, results_script,
                                   write_data, simulation});
}
