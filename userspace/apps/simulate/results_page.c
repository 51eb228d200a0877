// SPDX-License-Identifier: MIT
#include "userspace/apps/simulate/results.h"
#include "userspace/formats/report/page.h"

#include <stdlib.h>

EMBED_TEXT(results_markup, "userspace/apps/simulate/assets/results.html");
EMBED_TEXT(results_script, "userspace/apps/simulate/assets/results.js");

static void put_data(struct json *json, const void *context)
{
    const struct simulation *simulation = context;
    char *summary = results_summary(simulation->trace);
    json_put_text(json, "summary", summary);
    results_put(json, simulation);
    free(summary);
}

void results_write_html(FILE *out, const struct simulation *simulation)
{
    page_begin(out, "racktree: cost against k");
    fputs(results_markup, out);
    page_end(out, (const char *[]){results_script, NULL}, put_data, simulation);
}
