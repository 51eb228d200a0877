// SPDX-License-Identifier: MIT
#include "userspace/formats/tables/numeral.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/weight.h"
#include "userspace/formats/tables/table.h"
#include "userspace/model/prefix.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_NUMERAL = 128 };

static const char *const mark_names[] = {[DECIMAL_POINT] = "point", [DECIMAL_COMMA] = "comma"};

/* The bytes of the thousands separator at `at`, or 0. */
static size_t separator_length(const char *at, enum decimal_mark mark)
{
    /* Also no-break, narrow no-break and thin spaces, and the typographic apostrophe. */
    static const char *const separators[] = {" ", "'", "_", "\u00A0", "\u202F", "\u2009", "\u2019"};
    if (*at == '.' || *at == ',')
        return *at == (mark == DECIMAL_POINT ? ',' : '.');
    for (size_t i = 0; i < COUNT_OF(separators); i++)
        if (*at == separators[i][0] && strncmp(at, separators[i], strlen(separators[i])) == 0)
            return strlen(separators[i]);
    return 0;
}

static size_t copy_digits(const char **at, char **out)
{
    size_t count = 0;
    for (; isdigit((uint8_t) * *at); count++)
        *(*out)++ = *(*at)++;
    return count;
}

/* Groups have three digits, or two before the last, as in India's 12,34,567. */
static bool copy_whole_part(const char **at, char **out, enum decimal_mark mark)
{
    bool leading_zero = **at == '0';
    size_t digits = copy_digits(at, out), skip = separator_length(*at, mark);
    if (!skip)
        return true;
    if (digits == 0 || digits > 3 || leading_zero)
        return false;
    do {
        bool commas = **at == ',';
        *at += skip;
        digits = copy_digits(at, out);
        if (digits != 3 && !(digits == 2 && commas))
            return false;
    } while ((skip = separator_length(*at, mark)));
    return digits == 3;
}

/* East Asian keyboards type U+FF01 and the characters after it for ASCII's from ! on. */
static const char *narrowed(const char *text, char *storage)
{
    char *out = storage;
    for (const uint8_t *at = (const uint8_t *)text; *at; at++) {
        bool wide = at[0] == 0xEF && at[1] == 0xBC && at[2] > 0x80;
        at += wide ? 2 : 0;
        *out++ = (char)(wide ? *at - 0x80 + ' ' : *at);
    }
    *out = '\0';
    return storage;
}

static bool parse_with(struct field field, enum decimal_mark mark, rt_weight *value)
{
    if (field.length >= LONGEST_NUMERAL)
        return false;
    char narrow[LONGEST_NUMERAL] = "", plain[LONGEST_NUMERAL], *out = plain;
    const char *at =
        memchr(field.text, 0xEF, field.length) ? narrowed(field.text, narrow) : field.text;
    if (*at == '+' || *at == '-')
        *out++ = *at++;
    if (!copy_whole_part(&at, &out, mark))
        return false;
    if (*at == (mark == DECIMAL_POINT ? '.' : ',')) {
        *out++ = '.';
        at++;
    }
    out = stpcpy(out, at);
    return number_parse(plain, (size_t)(out - plain), value);
}

bool numeral_try(struct field field, enum decimal_mark mark, rt_weight *value)
{
    return parse_with(field, mark == DECIMAL_UNKNOWN ? DECIMAL_POINT : mark, value);
}

bool numeral_is_number(struct field field)
{
    rt_weight value;
    struct prefix address;
    return parse_with(field, DECIMAL_POINT, &value) ||
           (parse_with(field, DECIMAL_COMMA, &value) && prefix_parse(field.text, &address));
}

bool numeral_is_whole(struct field field, uint64_t *value)
{
    rt_weight number;
    if (!parse_with(field, DECIMAL_POINT, &number) || number < 0 || number > (rt_weight)INT64_MAX)
        return false;
    *value = (uint64_t)number;
    return (rt_weight)*value == number;
}

/* The only mark under which the field is a number, if there is just one. */
static enum decimal_mark mark_shown(struct field field)
{
    if (!strpbrk(field.text, ".,"))
        return DECIMAL_UNKNOWN;
    rt_weight value;
    bool point = parse_with(field, DECIMAL_POINT, &value);
    if (point == parse_with(field, DECIMAL_COMMA, &value))
        return DECIMAL_UNKNOWN;
    return point ? DECIMAL_POINT : DECIMAL_COMMA;
}

void numeral_learn(const struct table *table, size_t column, size_t first_row,
                   enum decimal_mark *mark)
{
    for (size_t r = first_row; r < table->sample.row_count && *mark == DECIMAL_UNKNOWN; r++)
        *mark = mark_shown(record_field(&table->sample.rows[r], column));
}

/* For 1,234 and 1.234, which are numbers under both marks. Where commas part the fields, the point
 * is the mark; where semicolons do, it could as well be either. */
static int settle_mark(const struct table *table, struct field field, enum decimal_mark *mark)
{
    enum delimiter delimiter = table->sample.delimiter;
    if (delimiter == DELIMITER_SEMICOLON ||
        (delimiter != DELIMITER_COMMA && strchr(field.text, ',')))
        return row_failure(table,
                           "%s may be a fraction or have a thousands separator: give the decimal "
                           "mark, as --decimal point or --decimal comma",
                           field.text);
    if (delimiter == DELIMITER_TAB)
        text_warning(&table->text, table->row.line,
                     "reading %s as a fraction: give --decimal comma if its point separates "
                     "thousands, or --decimal point if not",
                     field.text);
    *mark = DECIMAL_POINT;
    return 0;
}

int numeral_read(const struct table *table, struct field field, const char *what,
                 enum decimal_mark *mark, rt_weight *value)
{
    if (*mark == DECIMAL_UNKNOWN && strpbrk(field.text, ".,") && numeral_is_number(field)) {
        *mark = mark_shown(field);
        if (*mark == DECIMAL_UNKNOWN && settle_mark(table, field, mark) < 0)
            return -1;
    }
    if (numeral_try(field, *mark, value))
        return 0;
    if (!field.length)
        return row_failure(table, "%s is empty: fill it in, or begin the line with # to skip it",
                           what);
    if (numeral_is_number(field))
        return row_failure(table,
                           "%s is %s, but the file's decimal mark is taken to be a %s: write all "
                           "numbers alike, or give --decimal %s",
                           what, field.text, mark_names[*mark],
                           mark_names[*mark == DECIMAL_POINT ? DECIMAL_COMMA : DECIMAL_POINT]);
    return row_failure(table,
                       "%s is \"%s\", which is not a number: correct it, or begin the line with # "
                       "to skip it",
                       what, excerpt_of(field.text).text);
}

int numeral_read_amount(const struct table *table, struct field field, const char *what,
                        enum decimal_mark *mark, rt_weight *value)
{
    uint64_t whole;
    if (numeral_digits(field, &whole)) {
        *value = weight_of(whole);
        return 0;
    }
    if (numeral_read(table, field, what, mark, value) < 0)
        return -1;
    if (*value < 0)
        return row_failure(table, "%s is %s, but traffic cannot be negative", what, field.text);
    if (*value > MAX_AMOUNT)
        return row_failure(table, "%s is %s, above the limit of 1e30: use a larger unit", what,
                           field.text);
    if (*value == 0)
        *value = 0; /* not -0 */
    return 0;
}
