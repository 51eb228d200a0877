// SPDX-License-Identifier: MIT
/* The ways in which tables differ, which options can settle. Zero is always "unknown". */
#pragma once

#include <stdbool.h>

/* In order of preference, where several fit a file. */
enum delimiter {
    DELIMITER_UNKNOWN,
    DELIMITER_TAB,
    DELIMITER_SEMICOLON,
    DELIMITER_PIPE,
    DELIMITER_COMMA,
    DELIMITER_SPACE,   /* any run of spaces and tabs */
    DELIMITER_ALIGNED, /* the same, but a single space is part of a field */
    DELIMITERS,
};

enum header_choice { HEADER_UNKNOWN, HEADER_PRESENT, HEADER_ABSENT };

/* What the user says of a table. All zeros leaves everything to its content. */
struct dialect {
    const char *encoding;
    enum delimiter delimiter;
    enum header_choice header;
};

enum decimal_mark { DECIMAL_UNKNOWN, DECIMAL_POINT, DECIMAL_COMMA };

enum time_unit { TIME_UNKNOWN, TIME_SECONDS, TIME_MILLI, TIME_MICRO, TIME_NANO };
enum date_order { DATE_UNKNOWN, DATE_DAY_FIRST, DATE_MONTH_FIRST };

/* What the user says of a table's times. All zeros leaves it to the content. */
struct time_format {
    enum time_unit unit;
    enum date_order order;
    bool local; /* dates without a zone are in this machine's, not UTC */
};
