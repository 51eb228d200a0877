// SPDX-License-Identifier: MIT
/* The parts of a written date: ISO 8601, and the forms to which spreadsheets turn it. */
#pragma once

#include <stdbool.h>

struct date {
    int year, month, day, hour, minute, second, nanosecond;
    /* It was written as 1/2/2024: `day` holds the first number, which may be the month. */
    bool order_open;
    bool zoned;
    int zone_seconds; /* east of UTC */
};

/* Checks the form, and the ranges of the time of day and the zone. */
bool date_parse(const char *text, struct date *date);

/* Whether the calendar has that day. */
bool date_exists(const struct date *date);
