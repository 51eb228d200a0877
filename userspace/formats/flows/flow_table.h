// SPDX-License-Identifier: MIT
/* Demand files, flow tables, request sequences and square matrices, row by row. */
#pragma once

#include "userspace/formats/flows/input_options.h"
#include "userspace/formats/stream/stream.h"

struct flow_row {
    const char *src, *dst; /* rack names; addresses have been through the map where they should */
    struct counts counts;
    bool timed;
    int64_t start, end; /* equal unless the row is a demand file's, which has its own window */
    struct window_marks marks; /* of that window; see formats/demand/demand_marks.h */
};

/* The row lives until the call returns. Nonzero stops the reader, which then returns it. */
typedef int flow_row_receiver(void *context, const struct flow_row *row);

/* Hands over the rows in file order, in constant memory. */
int flow_table_read(struct stream *stream, const struct input_options *options,
                    const struct rack_map *map, flow_row_receiver *receive, void *context);
