// SPDX-License-Identifier: MIT
#include "userspace/formats/tables/name.h"

#include "userspace/base/escape.h"
#include "userspace/base/memory.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <utf8proc.h>

/* ":14", or nothing. */
struct origin {
    char text[24];
};

static struct origin place_of(uint64_t line)
{
    struct origin place = {""};
    if (line)
        snprintf(place.text, sizeof place.text, ":%" PRIu64, line);
    return place;
}

static bool is_plain(struct field field)
{
    unsigned bits = 0;
    for (size_t i = 0; i < field.length; i++)
        bits |= (uint8_t)field.text[i];
    return bits < 0x80 && field.length <= MAX_NAME_BYTES &&
           (!field.length || (field.text[0] != ' ' && field.text[field.length - 1] != ' '));
}

/* Western words have few accented letters in a row; other code pages, misread, have little else. */
static bool looks_western(const char *name)
{
    unsigned run = 0;
    for (const uint8_t *at = (const uint8_t *)name; *at && run < 3; at++)
        run = *at < 0x80 ? 0 : run + (*at >= 0xC0);
    return run < 3;
}

static int check_encoding(struct text *text, uint64_t line, const char *name)
{
    if ((text->damaged && strstr(name, REPLACEMENT_CHARACTER)) ||
        (text->guessed && !looks_western(name)))
        return failure("%s%s: the name \"%s\" is in an unknown encoding: %s", text->name,
                       place_of(line).text, excerpt_of(name).text, text->encoding_cure);
    if (text->guessed && !text->guess_reported) {
        text->guess_reported = true;
        message_warning("%s%s: not UTF-8, so read as Windows-1252: if \"%s\" is wrong, %s",
                        text->name, place_of(line).text, excerpt_of(name).text,
                        text->encoding_cure);
    }
    return 0;
}

/* Returns the trimmed start of `name`, which it rewrites. */
static char *tidy_spaces(char *name)
{
    char *out = name;
    for (const char *at = name; *at;) {
        if (strncmp(at, "\u00A0", 2) == 0) {
            *out++ = ' ';
            at += 2;
        } else if (strncmp(at, BYTE_ORDER_MARK, 3) == 0 || strncmp(at, "\u200B", 3) == 0) {
            at += 3;
        } else {
            *out++ = *at++;
        }
    }
    while (out > name && out[-1] == ' ')
        out--;
    *out = '\0';
    return name + strspn(name, " ");
}

static const char *refuse_long_name(const struct text *text, uint64_t line, const char *name)
{
    message_error("%s%s: the name \"%s\" is longer than the limit of %d bytes", text->name,
                  place_of(line).text, excerpt_of(name).text, MAX_NAME_BYTES);
    return NULL;
}

const char *name_clean(struct text *text, uint64_t line, struct field field,
                       struct name_text *storage)
{
    if (is_plain(field))
        return field.text;
    /* Composing shrinks no text by more than this, and is slow on a long run of accents. */
    if (field.length > 4 * MAX_NAME_BYTES)
        return refuse_long_name(text, line, field.text);
    if (check_encoding(text, line, field.text) < 0)
        return NULL;

    char *spaced = copy_text(field.text);
    char *name = (char *)utf8proc_NFC((const uint8_t *)tidy_spaces(spaced));
    free(spaced);
    if (!name)
        out_of_memory();
    size_t length = strlen(name);
    if (length <= MAX_NAME_BYTES)
        memcpy(storage->text, name, length + 1);
    free(name);
    return length <= MAX_NAME_BYTES ? storage->text : refuse_long_name(text, line, field.text);
}

const char *name_read(struct table *table, struct field field, struct name_text *storage)
{
    if (*field.text == '#' && begins_with_spreadsheet_error(field.text)) {
        (void)row_failure(table, "%s is a spreadsheet's error, not a name: mend the cell's formula",
                          excerpt_of(field.text).text);
        return NULL;
    }
    if (*field.text == '\'') {
        size_t guard = csv_guard_length(field.text, field.length);
        field = (struct field){field.text + guard, field.length - guard};
    }
    return name_clean(&table->text, table->row.line, field, storage);
}

bool field_is_placeholder(struct field field)
{
    /* The last is NoObject as Nautobot's column of addresses shows it. */
    static const char *const placeholders[] = {
        "\u2014",   "<none>", "<unknown>", "<nil>", "<null>",
        "NoObject", "NULL",   "-",         "\\N",   "::4e6f:4f62:6a65:6374"};
    for (size_t i = 0; i < COUNT_OF(placeholders); i++)
        if (strcasecmp(field.text, placeholders[i]) == 0)
            return true;
    return false;
}
