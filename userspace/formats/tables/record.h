// SPDX-License-Identifier: MIT
/* Splits text into records and fields. A record is a line, or more where a quoted field goes on. */
#pragma once

#include "userspace/formats/tables/dialect.h"
#include <stddef.h>
#include <stdint.h>

enum { MAX_LINE_BYTES = 4 << 20, MAX_COLUMNS = 100000 };

#define NO_COLUMN SIZE_MAX

/* The character of each delimiter. */
extern const char delimiter_characters[DELIMITERS];

/* Trimmed, unquoted, and followed by a NUL. */
struct field {
    const char *text;
    size_t length;
};

/* All zeros is an empty record. */
struct record {
    struct field *fields;
    size_t count;
    size_t filled; /* fields that are not empty */
    uint64_t line;
    bool comment;       /* the fields are those after the comment mark */
    bool tight_comment; /* no space follows the #, so it could be the start of a name */

    char *bytes;
    size_t field_capacity, byte_capacity;
};

struct splitter {
    const char *at, *end; /* there is a NUL at `end` */
    bool ended;           /* nothing follows `end` */
    uint64_t line;        /* of `at` */
    enum delimiter delimiter;
    size_t width; /* columns in the table, if known: a remark can follow only the last */
    bool stops[256];
};

enum split_result {
    SPLIT_RECORD,
    SPLIT_END,
    SPLIT_NEEDS_MORE,
    SPLIT_OPEN_QUOTE,
    SPLIT_NUL,
    SPLIT_TOO_WIDE,
    SPLIT_MALFORMED,
};

void splitter_set_delimiter(struct splitter *splitter, enum delimiter delimiter);

/* Moves the splitter only if it returns SPLIT_RECORD. */
enum split_result record_split(struct splitter *splitter, struct record *record);

/* An empty field if the record has no such column. */
static inline struct field record_field(const struct record *record, size_t column)
{
    return column < record->count ? record->fields[column] : (struct field){"", 0};
}

/* #N/A and the like, which a failed formula leaves. They begin no comment. */
bool begins_with_spreadsheet_error(const char *text);

struct record record_copy(const struct record *record);
void record_clear(struct record *record);
