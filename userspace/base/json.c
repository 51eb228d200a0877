// SPDX-License-Identifier: MIT
#include "userspace/base/json.h"

#include "userspace/base/escape.h"

#include <assert.h>
#include <math.h>

static void put(struct json *json, const char *text)
{
    for (; *text; text++)
        putc_unlocked(*text, json->out);
}

/* All that comes before a value, and then `start`. */
static void begin(struct json *json, const char *key, const char *start)
{
    assert((key != NULL) == (json->depth > 0 && !(json->arrays & 1)));
    if (json->comma_due)
        put(json, json->compact || json->line_due ? "," : ", ");
    for (unsigned i = 0; json->line_due && i <= json->depth; i++)
        put(json, i ? " " : "\n");
    json->comma_due = true;
    json->line_due = false;
    if (key) {
        escape_json(json->out, key);
        put(json, json->compact ? ":" : ": ");
    }
    put(json, start);
}

static void open_level(struct json *json, const char *key, bool array)
{
    assert(json->depth < 64);
    begin(json, key, array ? "[" : "{");
    json->depth++;
    json->arrays = json->arrays << 1 | array;
    json->comma_due = false;
}

void json_open_object(struct json *json, const char *key)
{
    open_level(json, key, false);
}

void json_open_array(struct json *json, const char *key)
{
    open_level(json, key, true);
}

void json_close(struct json *json)
{
    assert(json->depth > 0);
    put(json, json->arrays & 1 ? "]" : "}");
    json->arrays >>= 1;
    json->comma_due = --json->depth > 0;
    if (json->depth == 0)
        put(json, "\n");
}

void json_break(struct json *json)
{
    json->line_due = !json->one_line;
}

void json_put_text(struct json *json, const char *key, const char *text)
{
    begin(json, key, text ? "" : "null");
    if (text)
        escape_json(json->out, text);
}

void json_put_flag(struct json *json, const char *key, bool value)
{
    begin(json, key, value ? "true" : "false");
}

void json_put_whole(struct json *json, const char *key, int64_t value)
{
    begin(json, key, number_whole(value).text);
}

void json_put_number(struct json *json, const char *key, rt_weight value)
{
    begin(json, key, number_plain(value).text);
}

void json_put_rounded(struct json *json, const char *key, double value, int digits)
{
    if (!isfinite(value)) {
        begin(json, key, "null");
    } else if (value >= 0 && value <= UINT32_MAX && 2 * value == floor(2 * value)) {
        /* Routing arrays hold millions of halves, and printf is slow at fractions. */
        json_put_whole(json, key, (int64_t)value);
        put(json, value > floor(value) ? ".5" : "");
    } else {
        begin(json, key, "");
        fprintf(json->out, "%.*g", digits, value);
    }
}

void json_put_seconds(struct json *json, const char *key, int64_t nanoseconds)
{
    begin(json, key, number_seconds(nanoseconds).text);
}

void json_put_row(struct json *json, const char *key, const double *values, size_t count)
{
    json_open_array(json, key);
    for (size_t i = 0; i < count; i++)
        json_put_rounded(json, NULL, values[i], 12);
    json_close(json);
}
