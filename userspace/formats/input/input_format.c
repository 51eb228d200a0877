// SPDX-License-Identifier: MIT
#include "userspace/formats/input/input_format.h"

#include "userspace/base/memory.h"
#include "userspace/formats/stream/foreign_format.h"
#include "userspace/formats/stream/unpacker.h"

static const struct input_format formats[] = {
    {stream_is_capture, .read_frames = capture_file_read},
    {.matches = stream_is_archive},
};

/* Tables have no mark of their own: they are whatever nothing else claims. */
static const struct input_format table_format = {.read_rows = flow_table_read};

const struct input_format *input_format_of(struct stream *stream)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i].matches(stream))
            return &formats[i];
    return foreign_format_refuse(stream) == 0 ? &table_format : NULL;
}

int input_rows_read(struct stream *stream, const struct input_options *options,
                    const struct rack_map *map, flow_row_receiver *receive, void *context)
{
    const struct input_format *format = input_format_of(stream);
    if (format && !format->read_rows)
        return failure("%s is %s, where a table is expected: convert it first", stream_name(stream),
                       format->read_frames ? "a packet capture" : "an archive");
    return format ? format->read_rows(stream, options, map, receive, context) : -1;
}
