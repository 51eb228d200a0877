// SPDX-License-Identifier: MIT
/* Writes JSON as a stream. jansson would hold a million racks in memory, and its numbers stop at 64
 * bits where costs do not.
 *
 * Start from `struct json json = {.out = stream}`. Each value takes the `key` that it has in its
 * object, or NULL elsewhere. Closing the outermost value ends the line. The output is also safe
 * inside an HTML script element. */
#pragma once

#include "userspace/base/number.h"

#include <stdio.h>

struct json {
    FILE *out;
    bool compact;  /* no space after a comma or a colon */
    bool one_line; /* json_break does nothing */

    unsigned depth;
    uint64_t arrays; /* a bit for each open level, the innermost lowest */
    bool comma_due, line_due;
};

void json_open_object(struct json *json, const char *key);
void json_open_array(struct json *json, const char *key);
/* Closes the innermost object or array. */
void json_close(struct json *json);

/* The next value starts a new line. */
void json_break(struct json *json);

/* An array of numbers, each to 12 significant digits. */
void json_put_row(struct json *json, const char *key, const double *values, size_t count);

/* NULL is null. */
void json_put_text(struct json *json, const char *key, const char *text);
void json_put_flag(struct json *json, const char *key, bool value);
void json_put_whole(struct json *json, const char *key, int64_t value);
/* Whole numbers exactly, fractions to 17 significant digits. */
void json_put_number(struct json *json, const char *key, rt_weight value);
/* To `digits` significant digits at least; null unless it is finite. */
void json_put_rounded(struct json *json, const char *key, double value, int digits);
void json_put_seconds(struct json *json, const char *key, int64_t nanoseconds);
