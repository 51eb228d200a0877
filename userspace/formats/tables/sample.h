// SPDX-License-Identifier: MIT
/* The first records of a table, and what they show: its delimiter, its title and its header. */
#pragma once

#include "userspace/formats/tables/record.h"

enum { SAMPLE_RECORDS = 200, SAMPLE_BYTES = 256 * 1024 };

/* What a reader expects of its tables. */
struct table_kind {
    /* Whether the record names the columns that the reader needs; NULL if none may. */
    bool (*is_header)(const struct record *record, const void *context);
    const void *context;
    size_t usual_width;   /* settles a tie between delimiters; may be 0 */
    bool short_rows_pass; /* a row may lack its last fields */
    bool named_fields;    /* JSON objects and lines of key=value are rows too */
};

struct sample {
    enum delimiter delimiter;
    struct record header; /* no fields if there is none */
    struct record *rows;  /* without comments, blank rows and rulers */
    size_t row_count;
    size_t width;      /* of the header, else of most rows */
    bool whole;        /* the file has no more rows */
    bool too_wide;     /* the next row has more columns than the limit */
    size_t rows_above; /* how many of the rows come before the header */
};

/* Splits the text ahead of `splitter` by its delimiter, or if that is unknown by the best one. */
struct sample sample_take(const struct splitter *splitter, const struct table_kind *kind);
void sample_clear(struct sample *sample);

void sample_drop_rows(struct sample *sample, size_t count);

/* Whether a row has something in common with the rows from `first` on, as no title or header has:
 * in its first filled field, or with `any_field` in any. */
bool sample_row_resembles(const struct sample *sample, const struct record *row, size_t first,
                          bool any_field);

/* What the first row is, where no header was recognised. */
enum opening { OPENS_WITH_DATA, OPENS_WITH_HEADER, OPENS_WITH_EITHER };
enum opening sample_opening(const struct sample *sample);

/* Stores up to `most` of the columns in which some row has text, and returns how many there are. */
size_t sample_used_columns(const struct sample *sample, size_t *columns, size_t most);

bool sample_column_is_empty(const struct sample *sample, size_t column);

/* Whether a column has numbers, and nothing else but empty fields. */
bool sample_column_is_numeric(const struct sample *sample, size_t column);

/* Whether a field begins as a number, time or address does, be it a valid one or not. */
bool field_is_value(struct field field);

/* A blank row, a ruler such as ---+---, or one of the marks that pmacct puts round its rows. */
bool record_is_decoration(const struct record *record);
