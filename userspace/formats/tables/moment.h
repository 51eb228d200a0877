// SPDX-License-Identifier: MIT
/* Times in a table: Unix times in any unit, and dates with or without a zone. */
#pragma once

#include "userspace/formats/tables/numeral.h"

/* Reads the times of one table. Set `format` and `mark`, and leave the rest zero. */
struct moment_reader {
    struct time_format format;
    enum decimal_mark mark;
    bool lenient;             /* a time that cannot be read fails without a message */
    enum time_unit unit_seen; /* judged by size, where the format has none */
    /* The last minute of a date that was turned into Unix seconds, since that is slow. */
    int64_t minute_key, minute_seconds;
};

extern const int64_t time_unit_nanoseconds[];

/* Whether the field is a date, or a Unix time of this century in any unit. */
bool moment_is_modern(struct field field);

bool moment_is_date(struct field field);

/* Settles what the format leaves open, as far as this column of the table's sample shows it.
 * Refuses a column of dates that a spreadsheet has turned into counts of days. */
int moment_learn(struct moment_reader *reader, const struct table *table, size_t column);

/* Reads a field of the table's row as nanoseconds since the Unix epoch, or reports why not. */
int moment_read(struct moment_reader *reader, const struct table *table, struct field field,
                int64_t *time);
