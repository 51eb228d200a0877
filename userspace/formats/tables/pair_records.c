// SPDX-License-Identifier: MIT
#include "userspace/formats/tables/pair_records.h"

#include <ctype.h>
#include <string.h>

/* The key at the start of a field, or after syslog's <189> there. Empty if it has none. */
static struct field key_of(const char *text)
{
    if (*text == '<' && strchr(text, '>'))
        text = strchr(text, '>') + 1;
    size_t length = 0;
    while (isalnum((uint8_t)text[length]) || (text[length] && strchr("_-.", text[length])))
        length++;
    bool is_key = isalpha((uint8_t)*text) && text[length] == '=' && length < MAX_MEMBER_NAME_BYTES;
    return (struct field){text, is_key ? length : 0};
}

static bool is_made_of_pairs(const struct record *line)
{
    enum { SURELY_PAIRS = 4 };
    size_t pairs = 0;
    for (size_t i = 0; i < line->count; i++)
        pairs += key_of(line->fields[i].text).length > 0;
    return pairs >= SURELY_PAIRS || (pairs >= 2 && 2 * pairs > line->filled);
}

enum delimiter pair_records_delimiter(const struct splitter *splitter)
{
    enum { LINES_JUDGED = 16 };
    enum delimiter found = DELIMITER_UNKNOWN;
    if (!strchr(splitter->at, '='))
        return found;
    struct record line = {0};
    for (enum delimiter tried = DELIMITER_TAB; tried <= DELIMITER_SPACE && !found; tried++) {
        struct splitter trial = *splitter;
        splitter_set_delimiter(&trial, tried);
        size_t lines = 0, fitting = 0;
        bool opens_with_names = false;
        while (lines < LINES_JUDGED && record_split(&trial, &line) == SPLIT_RECORD) {
            if (line.comment || !line.filled)
                continue;
            bool fits = is_made_of_pairs(&line);
            /* As a header would, above a column of remarks. */
            opens_with_names |= !lines++ && !fits && strchr(line.fields[0].text, ',');
            fitting += fits;
        }
        if (fitting && 2 * fitting >= lines && !opens_with_names)
            found = tried;
    }
    record_clear(&line);
    return found;
}

static bool ends_in_quote(struct field field)
{
    return field.length && field.text[field.length - 1] == '"';
}

enum split_result pair_record_fill(struct record *line, struct members *members,
                                   struct record *record)
{
    members_begin(members, record, 0);
    record->line = line->line;
    for (size_t i = 0; i < line->count && !line->comment; i++) {
        struct field whole = line->fields[i], key = key_of(whole.text);
        if (!key.length)
            continue;
        const char *start = key.text + key.length + 1;
        struct field value = {start, (size_t)(whole.text + whole.length - start)};
        if (*value.text == '"') {
            value = (struct field){value.text + 1, value.length - 1};
            /* The fields lie one after another, so what the quotes hold can be joined again. */
            while (!ends_in_quote(value) && i + 1 < line->count) {
                struct field next = line->fields[++i];
                line->bytes[value.text + value.length - line->bytes] = ' ';
                value.length = (size_t)(next.text + next.length - value.text);
            }
            value.length -= ends_in_quote(value);
            line->bytes[value.text + value.length - line->bytes] = '\0';
        }
        size_t column = members_column(members, record, key.text, key.length);
        if (column != NO_COLUMN && !record->fields[column].length)
            members_put(members, record, column, value);
    }
    return members->too_many ? SPLIT_TOO_WIDE : SPLIT_RECORD;
}
