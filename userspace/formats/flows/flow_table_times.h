// SPDX-License-Identifier: MIT
/* When a row's traffic was sent. */
#pragma once

#include "userspace/formats/flows/flow_table.h"
#include "userspace/formats/flows/flow_table_columns.h"
#include "userspace/formats/tables/moment.h"

struct time_reader {
    const struct table *table;
    const struct flow_columns *columns;
    enum role role; /* that gives a row its window, or ROLES */
    struct moment_reader times, ends;
    int64_t duration_unit;
    bool dateless; /* some time was only that of a day */
};

/* From a flow's first packet to its last. */
struct lifetime {
    int64_t first, last;
};

/* Call it again when the columns have changed. `mark` is that of the table's other numbers. */
int times_plan(struct time_reader *reader, const struct table *table,
               const struct flow_columns *columns, const struct table_options *options,
               enum decimal_mark mark);

/* Sets the times of `row` from the table's row. A flow whose end is missing or makes no sense, as
 * the zeros of one that goes on, lives for an instant. */
int times_read(struct time_reader *reader, struct flow_row *row, struct lifetime *life);

/* Hands over a row once for each window of `length` that it touches. Packets and bytes are shared
 * by time and add up to the row's. So do flows, but a single one counts in each, as in a capture.
 */
int times_spread(const struct table *table, const struct flow_row *row, struct lifetime life,
                 int64_t length, flow_row_receiver *receive, void *context);
