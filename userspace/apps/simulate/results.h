// SPDX-License-Identifier: MIT
/* A simulation's results, in each output format. */
#pragma once

#include "userspace/apps/simulate/simulation.h"
#include "userspace/base/json.h"

typedef void results_writer(FILE *out, const struct simulation *simulation);

results_writer results_write_text, results_write_json, results_write_csv, results_write_html;

/* The members "parameters", "results" and "over_time". */
void results_put(struct json *json, const struct simulation *simulation);

/* "1,000 requests among 100 racks", and what was left out. To be freed. */
char *results_summary(const struct trace *trace);
