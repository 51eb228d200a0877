// SPDX-License-Identifier: MIT
/* The formats that an INPUT can have, told apart by their first bytes. */
#pragma once

#include "userspace/formats/captures/capture_file.h"
#include "userspace/formats/flows/flow_table.h"

/* A format gives either rows or packets, and has the reader for those. An archive has neither. */
struct input_format {
    bool (*matches)(struct stream *stream); /* consumes nothing */
    int (*read_rows)(struct stream *stream, const struct input_options *options,
                     const struct rack_map *map, flow_row_receiver *receive, void *context);
    int (*read_frames)(struct stream *stream, frame_receiver *receive, void *context);
};

/* NULL for one that racktree cannot read, which is reported with the cure. */
const struct input_format *input_format_of(struct stream *stream);

/* As flow_table_read, for any format that gives rows. Refuses the others. */
int input_rows_read(struct stream *stream, const struct input_options *options,
                    const struct rack_map *map, flow_row_receiver *receive, void *context);
