// SPDX-License-Identifier: MIT
/* The one reader of tables, however they were saved. Opening a table settles its encoding,
 * delimiter, title and header; then the rows come one by one, in constant memory. */
#pragma once

#include "userspace/base/message.h"
#include "userspace/formats/tables/sample.h"
#include "userspace/formats/tables/text.h"

#include <inttypes.h>

struct table {
    struct text text;
    struct sample sample; /* its rows are the first that table_next will give */
    struct record row;    /* the last that table_next gave */

    struct splitter splitter;
    bool has_options; /* whether messages can name --delimiter and the like */
    bool short_rows_pass;
    bool comment_reported;
    uint64_t last_skipped_line;
};

/* `dialect` is NULL for files that no options describe. Close the table even after a failure. */
int table_open(struct table *table, struct stream *stream, const struct dialect *dialect,
               const struct table_kind *kind);
/* As table_open, taking over a text that is open and unread. */
int table_open_text(struct table *table, const struct text *text, const struct dialect *dialect,
                    const struct table_kind *kind);
void table_close(struct table *table);

/* Whether the file has nothing but comments and blank lines. */
bool table_is_empty(const struct table *table);

/* Makes the first row of the sample the header. */
void table_take_header(struct table *table);

/* 1 with the next row in `table->row`, 0 at the end, -1 on a failure. */
int table_next(struct table *table);

/* Refuses a row with more or fewer fields than the table has columns. */
int table_check_width(const struct table *table);

/* A failure or warning that names the file and a line. */
#define text_failure(text, line, format, ...)                                                      \
    failure("%s:%" PRIu64 ": " format, (text)->name, (uint64_t)(line), ##__VA_ARGS__)
#define text_warning(text, line, format, ...)                                                      \
    message_warning("%s:%" PRIu64 ": " format, (text)->name, (uint64_t)(line), ##__VA_ARGS__)
#define row_failure(table, ...) text_failure(&(table)->text, (table)->row.line, __VA_ARGS__)

/* Text for a message, cut short between characters if it is long. Returned by value. */
struct excerpt {
    char text[128];
};
struct excerpt excerpt_of(const char *text);
struct excerpt excerpt_of_record(const struct record *record);
