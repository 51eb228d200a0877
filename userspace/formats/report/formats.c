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

static const char *extension_of(const char *path)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    return dot && !strchr(dot, '/') ? dot + 1 : "";
}

report_writer *report_writer_for(const struct report_options *options)
{
    report_writer *writer =
        options->writer ? options->writer : report_writer_named(extension_of(options->path));
    return writer ? writer : write_text;
}

void report_check_extension(const struct report_options *options)
{
    const char *extension = extension_of(options->path);
    bool plain =
        !*extension || strcasecmp(extension, "log") == 0 || strcasecmp(extension, "out") == 0;
    if (!options->writer && !plain && !report_writer_named(extension))
        message_warning("%s will hold plain text, since .%s is none of the formats: text, json, "
                        "csv, dot, svg and html. A browser can print html or svg as PDF",
                        options->path, extension);
}
