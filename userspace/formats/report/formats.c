// SPDX-License-Identifier: MIT
#include "userspace/formats/report/formats.h"

#include "userspace/base/memory.h"

#include <string.h>
#include <strings.h>

static const struct format {
    const char *name, *other_extension;
    report_writer *write;
} formats[] = {
    {"text", "txt", write_text}, {"json", "json", write_json}, {"csv", "csv", write_csv},
    {"dot", "gv", write_dot},    {"svg", "svg", write_svg},    {"html", "htm", write_html},
};

const char *report_format_name(size_t position)
{
    return position < COUNT_OF(formats) ? formats[position].name : NULL;
}

report_writer *report_writer_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (strcasecmp(name, formats[i].name) == 0 ||
            strcasecmp(name, formats[i].other_extension) == 0)
            return formats[i].write;
    return NULL;
}

report_writer *report_writer_for(const struct report_options *options)
{
    report_writer *writer = options->writer;
    const char *extension = options->path ? strrchr(options->path, '.') : NULL;
    if (!writer && extension)
        writer = report_writer_named(extension + 1);
    return writer ? writer : write_text;
}
