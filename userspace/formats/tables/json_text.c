// SPDX-License-Identifier: MIT
/* A first pass makes strict JSON of the text, line for line, and holds it to the limits. jansson
 * does the parsing. */
#include "userspace/formats/tables/json_text.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/tables/table.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\r\n"

enum {
    /* Any whole number of this many digits is exact in a double. */
    EXACT_DIGITS = 15,
    /* About what jansson takes for a value, with its share of the container. */
    BYTES_PER_VALUE = 64,
};

struct cleaner {
    struct text *text;
    uint64_t line;
    char *out;
    size_t length, capacity;
    size_t depth;
    size_t last_comma; /* 1 + its position, if nothing but blanks has followed it */
    uint64_t values, most_values;
};

const char *json_skip_comment(const char *at)
{
    if (*at == '#' || (at[0] == '/' && at[1] == '/') || strncmp(at, "```", 3) == 0)
        return at + strcspn(at, "\r\n");
    if (at[0] != '/' || at[1] != '*')
        return at;
    const char *end = strstr(at + 2, "*/");
    return end ? end + 2 : at + strlen(at);
}

bool json_text_begins(const struct text *text)
{
    const char *at = text->at, *before;
    do {
        before = at;
        at = json_skip_comment(at + strspn(at, BLANKS));
    } while (at != before);
    if (*at != '{' && *at != '[')
        return false;
    /* A rack's name may begin with a bracket too. */
    const char *next = at + 1 + strspn(at + 1, BLANKS);
    return !*next || strchr(*at == '{' ? "\"'}/" : "[{\"", *next) ||
           memchr(at, '\n', (size_t)(next - at));
}

static const char *skip_string(const char *at)
{
    for (at++; *at && !strchr("\"\r\n", *at); at++)
        at += at[0] == '\\' && at[1];
    return at + (*at == '"');
}

static const char *skip_token(const char *at)
{
    if (*at == '"')
        return skip_string(at);
    if (isdigit((uint8_t)*at) || *at == '-')
        return at + strspn(at, "0123456789+-.eE");
    if (at[0] == '\r' && at[1] == '\n')
        return at + 2;
    if (*at == ' ' || *at == '\t')
        return at + 1;
    const char *end = json_skip_comment(at);
    return end > at ? end : at + 1;
}

static void append(struct cleaner *cleaner, const char *bytes, size_t length)
{
    if (cleaner->length + length > cleaner->capacity)
        cleaner->out = grow_array(cleaner->out, &cleaner->capacity, cleaner->length + length, 1);
    memcpy(cleaner->out + cleaner->length, bytes, length);
    cleaner->length += length;
}

static void append_blank(struct cleaner *cleaner, const char *token, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (token[i] == '\n' || (token[i] == '\r' && token[i + 1] != '\n')) {
            append(cleaner, "\n", 1);
            cleaner->line++;
        }
    if (cleaner->length && !isspace((uint8_t)cleaner->out[cleaner->length - 1]))
        append(cleaner, " ", 1);
}

static int take_token(struct cleaner *cleaner, const char *token, size_t length)
{
    char first = *token;
    if (isspace((uint8_t)first) || json_skip_comment(token) > token) {
        append_blank(cleaner, token, length);
        return 0;
    }
    bool opens = first == '{' || first == '[', closes = first == '}' || first == ']';
    if (closes && cleaner->last_comma)
        cleaner->out[cleaner->last_comma - 1] = ' ';
    cleaner->last_comma = first == ',' ? cleaner->length + 1 : 0;
    cleaner->values += first == ',' || first == ':' ? 1 : opens ? 4 : 0;
    cleaner->depth += opens;
    cleaner->depth -= closes && cleaner->depth;
    if (cleaner->depth > MAX_JSON_DEPTH)
        return text_failure(cleaner->text, cleaner->line,
                            "the JSON is nested deeper than the limit of %d", MAX_JSON_DEPTH);
    if (!first)
        return text_failure(cleaner->text, cleaner->line,
                            "the line holds a NUL byte, so the file is damaged");

    bool long_number = first != '"' && length > EXACT_DIGITS;
    append(cleaner, "\"", long_number);
    append(cleaner, token, length);
    append(cleaner, "\"", long_number);
    return 0;
}

static int check_size(const struct cleaner *cleaner)
{
    if (stream_offset(cleaner->text->stream) > MAX_JSON_BYTES)
        return failure("%s is larger than the limit of %d GiB of JSON", cleaner->text->name,
                       MAX_JSON_BYTES >> 30);
    if (cleaner->values + 2 * cleaner->length / BYTES_PER_VALUE > cleaner->most_values)
        return failure("%s holds more JSON than fits in the %s of memory that is free",
                       cleaner->text->name,
                       number_bytes(cleaner->most_values * BYTES_PER_VALUE).text);
    return 0;
}

static int clean(struct cleaner *cleaner)
{
    /* A token's end shows only in what follows it, and its start may need a few bytes. */
    enum { LOOKAHEAD = 3 };
    struct text *text = cleaner->text;
    while (text->at < text->end || !text->ended) {
        const char *end = text->at < text->end ? skip_token(text->at) : text->end;
        size_t length = (size_t)(end - text->at);
        if (length > MAX_JSON_TOKEN_BYTES)
            return text_failure(text, cleaner->line,
                                "a string, number or comment is longer than the limit of %d MiB",
                                MAX_JSON_TOKEN_BYTES >> 20);
        if (!text->ended && text->end - end < LOOKAHEAD) {
            if (check_size(cleaner) < 0 || text_fill(text) < 0)
                return -1;
            continue;
        }
        if (take_token(cleaner, text->at, length) < 0)
            return -1;
        text->at = end;
    }
    return 0;
}

json_t *json_text_read(struct text *text)
{
    struct cleaner cleaner = {
        .text = text, .line = 1, .most_values = memory_available() / BYTES_PER_VALUE};
    cleaner.out = grow_array(NULL, &cleaner.capacity, 1, 1);
    json_t *value = NULL;
    if (clean(&cleaner) == 0) {
        json_error_t error;
        value = json_loadb(cleaner.out, cleaner.length, JSON_REJECT_DUPLICATES, &error);
        if (!value && error.line < 1)
            out_of_memory();
        if (!value && json_error_code(&error) == json_error_null_character)
            (void)text_failure(text, error.line, "a string holds the character NUL: remove it");
        else if (!value)
            (void)text_failure(text, error.line, "not valid JSON: %s", error.text);
    }
    free(cleaner.out);
    return value;
}

bool json_text_number(const json_t *value, rt_weight *number)
{
    if (json_is_string(value))
        return number_parse(json_string_value(value), json_string_length(value), number);
    if (json_is_real(value)) {
        /* Back to the decimal that was written, which a double holds only roughly. */
        char digits[32];
        int length = snprintf(digits, sizeof digits, "%.*g", EXACT_DIGITS, json_real_value(value));
        return number_parse(digits, (size_t)length, number);
    }
    *number = (rt_weight)json_integer_value(value);
    return json_is_integer(value);
}
