// SPDX-License-Identifier: MIT
#include "userspace/cli/shared_options.h"
#include "userspace/formats/report/formats.h"

static const char *parse_format(const struct option_spec *spec, const char *text, void *field)
{
    (void)spec;
    const char *names[MOST_CHOICES + 1] = {0};
    for (size_t i = 0; i < MOST_CHOICES; i++)
        names[i] = report_format_name(i);
    report_writer **writer = field;
    *writer = report_writer_named(text);
    return *writer ? NULL : option_refuse_choice(text, names);
}

const struct option_spec report_option_specs[] = {
    {"output", "FILE", "write to this file, not to stdout", option_text,
     offsetof(struct report_options, path), .letter = 'o'},
    {"format", "FORMAT",
     "text, json, csv, dot, svg or html; else by the extension of -o, else text", parse_format,
     .offset = offsetof(struct report_options, writer)},
    {0},
};
