// SPDX-License-Identifier: MIT
#include "userspace/formats/tables/record.h"

#include "userspace/base/memory.h"
#include "userspace/formats/tables/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

const char delimiter_characters[DELIMITERS] = {
    [DELIMITER_TAB] = '\t',  [DELIMITER_SEMICOLON] = ';', [DELIMITER_PIPE] = '|',
    [DELIMITER_COMMA] = ',', [DELIMITER_SPACE] = ' ',     [DELIMITER_ALIGNED] = ' ',
};

/* One record in the making. */
struct scan {
    const struct splitter *splitter;
    const char *at;
    char *out;
    uint64_t line_breaks;
    char separator;
    bool comment;
};

void splitter_set_delimiter(struct splitter *splitter, enum delimiter delimiter)
{
    splitter->delimiter = delimiter;
    memset(splitter->stops, 0, sizeof splitter->stops);
    for (const char *stop = "\n\r\t "; *stop; stop++)
        splitter->stops[(uint8_t)*stop] = true;
    splitter->stops[0] = true;
    splitter->stops[(uint8_t)delimiter_characters[delimiter]] = true;
}

static bool ends_line(char c)
{
    return c == '\n' || c == '\r' || c == '\0';
}

static bool is_padding(const struct scan *scan, char c)
{
    return c == ' ' || (c == '\t' && scan->separator != '\t');
}

static const char *skip_padding(const struct scan *scan, const char *at)
{
    while (is_padding(scan, *at))
        at++;
    return at;
}

/* "# text" after a blank is a remark, but "Rack #A" and "Rack # 1" are names. */
static bool begins_remark(const struct scan *scan, const char *at, size_t column)
{
    if (*at != '#' || column + 1 < scan->splitter->width)
        return false;
    const char *word = skip_padding(scan, at + 1);
    if (isdigit((uint8_t)*word) || ends_line(*word) || *word == scan->separator)
        return false;
    return word > at + 1 || scan->splitter->delimiter == DELIMITER_SPACE;
}

/* Whether a blank-separated field goes on past the blank at `scan->at`. */
static bool blank_is_inside(const struct scan *scan, const char *field)
{
    const char *at = scan->at;
    if (*at != ' ' || is_padding(scan, at[1]))
        return false;
    if (scan->splitter->delimiter == DELIMITER_ALIGNED)
        return true;
    bool after_date = scan->out - field == 10 && field[4] == '-' && field[7] == '-';
    return after_date && isdigit((uint8_t)at[1]) && isdigit((uint8_t)at[2]) && at[3] == ':';
}

static void scan_bare(struct scan *scan, size_t column)
{
    const bool *stops = scan->splitter->stops;
    const char *field = scan->out;
    for (;;) {
        const char *at = scan->at;
        char *out = scan->out;
        while (!stops[(uint8_t)*at])
            *out++ = *at++;
        scan->at = at;
        scan->out = out;
        if (!is_padding(scan, *at))
            return;

        const char *next = skip_padding(scan, at);
        if (ends_line(*next) || *next == scan->separator || begins_remark(scan, next, column))
            return;
        if (scan->separator == ' ' && !blank_is_inside(scan, field))
            return;
        while (scan->at < next)
            *scan->out++ = *scan->at++;
    }
}

/* Copies up to and past the closing quote. False if there is none. */
static bool scan_quoted(struct scan *scan)
{
    for (scan->at++; *scan->at; scan->at++) {
        char c = *scan->at;
        if (c == '"' && *++scan->at != '"')
            return true;
        if (scan->comment && ends_line(c))
            return false;
        if (c == '\r' && scan->at[1] == '\n')
            continue;
        scan->line_breaks += c == '\n' || c == '\r';
        *scan->out++ = c;
    }
    return false;
}

static bool field_ends_here(const struct scan *scan, size_t column)
{
    const char *next = skip_padding(scan, scan->at);
    if (next > scan->at && (scan->separator == ' ' || begins_remark(scan, next, column)))
        return true;
    return ends_line(*next) || *next == scan->separator;
}

/* False if a quote is left open. */
static bool scan_field(struct scan *scan, size_t column, struct field *field)
{
    char *start = scan->out;
    bool quoted = false;
    if (*scan->at == '"') {
        struct scan trial = *scan;
        bool closed = scan_quoted(&trial);
        if (!closed && !scan->comment) {
            scan->at = trial.at;
            return false;
        }
        /* In "Big" rack the quotes are part of the text. */
        quoted = closed && field_ends_here(&trial, column);
        if (quoted)
            *scan = trial;
    }
    if (quoted) {
        while (scan->out > start && scan->out[-1] == ' ')
            scan->out--;
        while (start < scan->out && *start == ' ')
            start++;
    } else {
        scan_bare(scan, column);
    }
    *field = (struct field){start, (size_t)(scan->out - start)};
    *scan->out++ = '\0';
    return true;
}

/* Moves to the next field of the line, if there is one. */
static bool next_field(struct scan *scan, size_t column)
{
    if (*scan->at != scan->separator || scan->separator == ' ') {
        scan->at = skip_padding(scan, scan->at);
        if (begins_remark(scan, scan->at, column))
            scan->at += strcspn(scan->at, "\r\n");
        if (ends_line(*scan->at))
            return false;
        if (scan->separator == ' ')
            return true;
    }
    scan->at = skip_padding(scan, scan->at + 1);
    return true;
}

bool begins_with_spreadsheet_error(const char *text)
{
    static const char *const errors[] = {"#N/A",   "#REF!", "#VALUE!", "#DIV/0!",
                                         "#NAME?", "#NUM!", "#NULL!",  "#SPILL!"};
    for (size_t i = 0; i < COUNT_OF(errors) && *text == '#'; i++)
        if (strncmp(text, errors[i], strlen(errors[i])) == 0)
            return true;
    return false;
}

static void scan_opening(struct scan *scan, struct record *record)
{
    /* Files that were joined keep their marks. */
    if (*scan->at == BYTE_ORDER_MARK[0] && strncmp(scan->at, BYTE_ORDER_MARK, 3) == 0)
        scan->at += 3;
    const char *at = scan->at = skip_padding(scan, scan->at);
    size_t mark = 0;
    if (at[0] == '#' && !begins_with_spreadsheet_error(at))
        mark = strncmp(at, "#fields\t", 8) == 0 ? 8 : 1; /* as Zeek names its columns */
    else if ((at[0] == '/' && at[1] == '/') || (at[0] == '%' && at[1] == ' '))
        mark = 2;
    else if (at[0] == '`' && at[1] == '`' && at[2] == '`')
        mark = 3;
    record->comment = scan->comment = mark > 0;
    /* A first column may be headed by # alone. */
    if (mark == 1 && at[1] == scan->separator && scan->separator != ' ' && at[1] != '\t')
        mark = 0;
    record->tight_comment = mark == 1 && !isspace((uint8_t)at[1]) && at[1] != '#';
    if (mark)
        scan->at += mark + strspn(at + mark, " \t");
}

enum split_result record_split(struct splitter *splitter, struct record *record)
{
    if (splitter->at == splitter->end)
        return splitter->ended ? SPLIT_END : SPLIT_NEEDS_MORE;
    size_t room = (size_t)(splitter->end - splitter->at) + 1;
    if (room > record->byte_capacity)
        record->bytes = grow_array(record->bytes, &record->byte_capacity, room, 1);
    struct scan scan = {.splitter = splitter,
                        .at = splitter->at,
                        .out = record->bytes,
                        .separator = delimiter_characters[splitter->delimiter]};
    scan_opening(&scan, record);

    size_t count = 0, filled = 0;
    bool closed;
    do {
        if (count == record->field_capacity)
            record->fields = grow_array(record->fields, &record->field_capacity, count + 1,
                                        sizeof *record->fields);
        closed = scan_field(&scan, count, &record->fields[count]);
        filled += closed && record->fields[count].length > 0;
        if (++count > MAX_COLUMNS)
            return SPLIT_TOO_WIDE;
    } while (closed && next_field(&scan, count - 1));

    /* A last CR may be half of a CRLF. */
    if (!splitter->ended && scan.at + (*scan.at == '\r') >= splitter->end)
        return SPLIT_NEEDS_MORE;
    if (*scan.at == '\0' && scan.at < splitter->end)
        return SPLIT_NUL;
    if (!closed)
        return SPLIT_OPEN_QUOTE;
    if (*scan.at)
        scan.at += scan.at[0] == '\r' && scan.at[1] == '\n' ? 2 : 1;

    record->count = count;
    record->filled = filled;
    record->line = splitter->line;
    splitter->line += scan.line_breaks + 1;
    splitter->at = scan.at;
    return SPLIT_RECORD;
}

struct record record_copy(const struct record *record)
{
    struct record copy = *record;
    copy.field_capacity = record->count;
    copy.byte_capacity = 0;
    for (size_t i = 0; i < record->count; i++)
        copy.byte_capacity += record->fields[i].length + 1;
    copy.fields = allocate(copy.field_capacity, sizeof *copy.fields);
    char *out = copy.bytes = allocate(copy.byte_capacity, 1);
    for (size_t i = 0; i < record->count; i++) {
        copy.fields[i] = (struct field){out, record->fields[i].length};
        out = mempcpy(out, record->fields[i].text, record->fields[i].length + 1);
    }
    return copy;
}

void record_clear(struct record *record)
{
    free(record->fields);
    free(record->bytes);
    *record = (struct record){0};
}
