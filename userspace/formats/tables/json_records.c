// SPDX-License-Identifier: MIT
/* jansson builds a tree for each object, which alone takes as long as jq does. This takes one pass
 * and allocates nothing. */
#include "userspace/formats/tables/json_records.h"

#include "userspace/formats/tables/json_text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

/* What nfdump puts between the brackets of an empty array. */
#define NO_FLOWS "No matching flows"

struct scan {
    const char *at;
    char *out;
    uint64_t line;
    unsigned depth;
    const char *fault;
    struct members *members;
    struct record *record;
    char path[MAX_MEMBER_NAME_BYTES];
};

/* In place of the length of a path: what is read there goes to no column. */
#define NO_PATH SIZE_MAX

static bool refuse(struct scan *scan, const char *fault)
{
    scan->fault = fault;
    return false;
}

static void skip_any_blanks(struct scan *scan)
{
    for (const char *at = scan->at;; scan->at = at) {
        if (*at == ' ' || *at == '\t' || *at == '\n' || *at == '\r')
            at++;
        else if (*at == '"' || (at = json_skip_comment(at)) == scan->at)
            return;
        for (const char *skipped = scan->at; skipped < at; skipped++)
            scan->line += *skipped == '\n' || (*skipped == '\r' && skipped[1] != '\n');
    }
}

static inline void skip_blanks(struct scan *scan)
{
    scan->at += *scan->at == ' ';
    uint8_t c = (uint8_t)*scan->at;
    if (c <= ' ' || c == '#' || c == '/' || c == '`')
        skip_any_blanks(scan);
}

static bool read_code_unit(const char *at, int32_t *unit)
{
    if (at[0] != '\\' || at[1] != 'u' || strspn(at + 2, "0123456789abcdefABCDEF") < 4)
        return false;
    *unit = (int32_t)strtol((char[]){at[2], at[3], at[4], at[5], 0}, NULL, 16);
    return true;
}

static bool scan_escape(struct scan *scan)
{
    static const char letters[] = "\"'\\/bfnrt", meanings[] = "\"'\\/\b\f\n\r\t";
    const char *letter = scan->at[1] ? strchr(letters, scan->at[1]) : NULL;
    int32_t character, low;
    if (letter) {
        *scan->out++ = meanings[letter - letters];
        scan->at += 2;
        return true;
    }
    if (!read_code_unit(scan->at, &character))
        return refuse(scan, "a backslash in a string begins no escape");
    scan->at += 6;
    if (character >> 10 == 0x36 && read_code_unit(scan->at, &low) && low >> 10 == 0x37) {
        character = 0x10000 + ((character & 0x3FF) << 10 | (low & 0x3FF));
        scan->at += 6;
    }
    if (character == 0 || !utf8proc_codepoint_valid(character))
        character = 0xFFFD;
    scan->out += utf8proc_encode_char(character, (uint8_t *)scan->out);
    return true;
}

/* Copies a string, which Python prints in single quotes. */
static inline bool scan_string(struct scan *scan)
{
    static const bool stops[256] = {
        [0] = true, ['\n'] = true, ['\r'] = true, ['"'] = true, ['\''] = true, ['\\'] = true};
    char quote = *scan->at++;
    for (;;) {
        const char *at = scan->at;
        char *out = scan->out;
        while (!stops[(uint8_t)*at])
            *out++ = *at++;
        scan->at = at + (*at == quote);
        scan->out = out;
        if (*at == quote)
            return true;
        if (*at == '"' || *at == '\'')
            *scan->out++ = *scan->at++;
        else if (*at != '\\')
            return refuse(scan, "a string is opened and never closed");
        else if (!scan_escape(scan))
            return false;
    }
}

/* Copies a number or a word such as true. */
static inline bool scan_word(struct scan *scan)
{
    const char *at = scan->at, *start = at;
    char *out = scan->out;
    while ((uint8_t)(*at - '0') < 10 || (uint8_t)((*at | 0x20) - 'a') < 26 || *at == '.' ||
           *at == '-' || *at == '+' || *at == '_')
        *out++ = *at++;
    scan->at = at;
    if (at - start != 4 || (memcmp(start, "null", 4) != 0 && memcmp(start, "None", 4) != 0))
        scan->out = out;
    return at > start || refuse(scan, "a value is missing");
}

static inline bool scan_scalar(struct scan *scan)
{
    return *scan->at == '"' || *scan->at == '\'' ? scan_string(scan) : scan_word(scan);
}

/* Moves past a comma, if more follows it before `closer`. */
static inline bool more_follows(struct scan *scan, char closer)
{
    skip_blanks(scan);
    if (*scan->at == closer)
        return false;
    if (*scan->at != ',')
        return refuse(scan, closer == '}' ? "a comma or } is missing" : "a comma or ] is missing");
    scan->at++;
    skip_blanks(scan);
    return *scan->at != closer;
}

static bool enter(struct scan *scan, char closer)
{
    if (++scan->depth > MAX_JSON_DEPTH)
        return refuse(scan, "it is nested deeper than the limit of 64");
    scan->at++;
    skip_blanks(scan);
    return *scan->at != closer;
}

static bool leave(struct scan *scan)
{
    scan->depth--;
    scan->at += !scan->fault;
    return !scan->fault;
}

static bool scan_object(struct scan *scan, size_t path_length);

static bool scan_array(struct scan *scan)
{
    const char *start = scan->out;
    for (bool more = enter(scan, ']'); more; more = more_follows(scan, ']')) {
        char *kept = scan->out;
        bool nested = *scan->at == '{' || *scan->at == '[';
        if (!nested && kept > start)
            scan->out = mempcpy(kept, ", ", 2);
        if (!(!nested            ? scan_scalar(scan)
              : *scan->at == '[' ? scan_array(scan)
                                 : scan_object(scan, NO_PATH)))
            return false;
        if (nested)
            scan->out = kept;
    }
    return leave(scan);
}

static inline void put_value(struct scan *scan, const char *name, size_t length, char *value)
{
    while (scan->out > value && scan->out[-1] == ' ')
        scan->out--;
    while (value < scan->out && *value == ' ')
        value++;
    struct field field = {value, (size_t)(scan->out - value)};
    *scan->out++ = '\0';
    size_t column = members_column(scan->members, scan->record, name, length);
    if (column != NO_COLUMN)
        members_put(scan->members, scan->record, column, field);
}

/* `path_length` bytes of the path, with a dot at their end, name the object that this is in. */
static inline bool scan_member(struct scan *scan, size_t path_length)
{
    const char *name = scan->out;
    if (!scan_scalar(scan))
        return refuse(scan, *scan->at ? "a member's name is missing or not closed" : scan->fault);
    size_t length = (size_t)(scan->out - name);
    skip_blanks(scan);
    if (*scan->at != ':')
        return refuse(scan, "a colon is missing after a member's name");
    scan->at++;
    skip_blanks(scan);

    bool named = path_length != NO_PATH && path_length + length < sizeof scan->path;
    if (named && (path_length || *scan->at == '{')) {
        memcpy(scan->path + path_length, name, length);
        name = scan->path;
        length += path_length;
        scan->path[length] = '.';
    }
    if (*scan->at == '{')
        return scan_object(scan, named ? length + 1 : NO_PATH);
    char *value = scan->out;
    if (!(*scan->at == '[' ? scan_array(scan) : scan_scalar(scan)))
        return false;
    if (named)
        put_value(scan, name, length, value);
    return true;
}

static bool scan_object(struct scan *scan, size_t path_length)
{
    for (bool more = enter(scan, '}'); more; more = more_follows(scan, '}'))
        if (!scan_member(scan, path_length))
            return false;
    return leave(scan);
}

/* Files that were joined keep their marks, and RFC 7464 puts 0x1E before each object. */
static void skip_to_object(struct scan *scan)
{
    for (;;) {
        skip_blanks(scan);
        if (*scan->at == '{' || !*scan->at)
            return;
        if (strchr("[],\x1E", *scan->at))
            scan->at++;
        else if (strncmp(scan->at, BYTE_ORDER_MARK, 3) == 0)
            scan->at += 3;
        else if (strncmp(scan->at, NO_FLOWS, strlen(NO_FLOWS)) == 0)
            scan->at += strlen(NO_FLOWS);
        else
            return;
    }
}

const char *json_records_find(const char *text)
{
    enum { MOST_TITLE_LINES = 8 };
    struct scan scan = {.at = text};
    skip_blanks(&scan);
    bool array = *scan.at == '[';
    skip_to_object(&scan);
    if (array && !*scan.at)
        return text;
    for (size_t titles = 0; titles <= MOST_TITLE_LINES && *scan.at; titles++) {
        const char *start = titles ? scan.at : text;
        if (*scan.at == '{') {
            scan.at++;
            skip_blanks(&scan);
            /* A rack's name may begin with a brace, and CSV doubles the quotes of JSON in a cell.
             */
            bool name = (*scan.at == '"' || *scan.at == '\'') && scan.at[1] != '"';
            return name || *scan.at == '}' ? start : NULL;
        }
        scan.at += strcspn(scan.at, "\r\n");
        skip_to_object(&scan);
    }
    return NULL;
}

enum split_result json_record_split(struct splitter *splitter, struct members *members,
                                    struct record *record, const char **fault)
{
    /* A fault this near the end of what was read may be a token that goes on. */
    enum { LOOKAHEAD = sizeof NO_FLOWS };
    /* The ", " in an array is the only text that grows. */
    members_begin(members, record, 2 * (size_t)(splitter->end - splitter->at) + 2);
    struct scan scan;
    scan.at = splitter->at;
    scan.out = record->bytes;
    scan.line = splitter->line;
    scan.depth = 0;
    scan.fault = NULL;
    scan.members = members;
    scan.record = record;

    skip_to_object(&scan);
    record->line = scan.line;
    if (scan.at == splitter->end)
        return splitter->ended ? SPLIT_END : SPLIT_NEEDS_MORE;
    if (*scan.at == '{' ? scan_object(&scan, 0) : refuse(&scan, "an object should begin here")) {
        splitter->at = scan.at;
        splitter->line = scan.line;
        return members->too_many ? SPLIT_TOO_WIDE : SPLIT_RECORD;
    }
    if (!splitter->ended && splitter->end - scan.at < LOOKAHEAD)
        return SPLIT_NEEDS_MORE;
    if (scan.at == splitter->end)
        scan.fault = "the file ends inside this object";
    else
        record->line = scan.line;
    *fault = scan.fault;
    return *scan.at || scan.at == splitter->end ? SPLIT_MALFORMED : SPLIT_NUL;
}
