// SPDX-License-Identifier: MIT
/* The one reader of tables, however they were saved. Opening a table settles its encoding,
 * delimiter, title and header; then the rows come one by one, in constant memory. */
#pragma once

#include "userspace/base/message.h"
#include "userspace/formats/tables/members.h"
#include "userspace/formats/tables/sample.h"
#include "userspace/formats/tables/text.h"

#include <inttypes.h>

enum syntax { SYNTAX_DELIMITED, SYNTAX_JSON, SYNTAX_PAIRS };

struct table {
    enum syntax syntax; /* but for delimited text, the header grows with any row */
    struct text text;
    struct sample sample; /* its rows are the first that table_next will give */
    struct record row;    /* the last that table_next gave */

    struct splitter splitter;
    struct members members;
    struct record pairs; /* the line that `row` was filled from */
    const char *fault;   /* of malformed JSON */
    bool has_options;    /* whether messages can name --delimiter and the like */
    bool short_rows_pass;
    bool last_field_optional; /* even between spaces, where any could be the missing one */
    bool header_implied;      /* the file has none, and a row may have more fields than it names */
    bool comment_reported;
    bool row_is_unread;
    uint64_t last_skipped_line;
};

/* `dialect` is NULL for files that no options describe. Close the table even after a failure. */
int table_open(struct table *table, struct stream *stream, const struct dialect *dialect,
               const struct table_kind *kind);
/* As table_open, taking over a text that is open and unread. */
int table_open_text(struct table *table, const struct text *text, const struct dialect *dialect,
                    const struct table_kind *kind);
/* As table_open_text, for lines of words that have no header, titles or columns. */
void table_open_lines(struct table *table, const struct text *text);
void table_close(struct table *table);

/* Whether the file has nothing but comments and blank lines. */
bool table_is_empty(const struct table *table);

/* Makes the first row of the sample the header. */
void table_take_header(struct table *table);

/* Gives a table without a header one, of these words, which spaces part. */
void table_imply_header(struct table *table, const char *headings);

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
