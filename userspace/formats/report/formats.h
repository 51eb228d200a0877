// SPDX-License-Identifier: MIT
/* The forms of a report: each is one file, and one row of the table in formats.c. */
#pragma once

#include "userspace/formats/report/assessment.h"

typedef void report_writer(FILE *out, const struct assessment *assessment);

report_writer write_text, write_json, write_csv, write_dot, write_svg, write_html;

/* The table of changes against savings, which JSON and the page share. */
void put_tradeoffs(struct json *json, const struct report *report);

/* `context` is a struct assessment. */
void put_page_data(struct json *json, const void *context);

struct report_options {
    const char *path;
    report_writer *writer; /* NULL without --format */
};

/* NULL past the last format. */
const char *report_format_name(size_t position);

/* By a format's name or extension; NULL if there is none. */
report_writer *report_writer_named(const char *name);

/* The one that --format names, else the extension of -o, else text. */
report_writer *report_writer_for(const struct report_options *options);

/* Warns if that is text only because the extension, such as .pdf, is of no format. */
void report_check_extension(const struct report_options *options);
