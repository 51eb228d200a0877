// SPDX-License-Identifier: MIT
#include "userspace/formats/tables/sample.h"

#include "userspace/base/memory.h"
#include "userspace/formats/tables/numeral.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

bool field_is_value(struct field field)
{
    const char *text = field.text + (*field.text == '-' || *field.text == '+');
    if (isdigit((uint8_t)text[*text == '.']))
        return true;
    const char *colon = strchr(text, ':');
    return colon && strchr(colon + 1, ':') && !text[strspn(text, DIGITS "abcdefABCDEF:./")];
}

bool record_is_decoration(const struct record *record)
{
    const char *first = record->fields[0].text;
    if (isalnum((uint8_t)*first))
        return false;
    if (strncmp(first, "--START (", 9) == 0 || strncmp(first, "--END (", 7) == 0)
        return true;
    if (record->count == 2 && (strcmp(first, "--START") == 0 || strcmp(first, "--END") == 0))
        return record->fields[1].text[0] == '(';
    for (size_t i = 0; i < record->count; i++) {
        struct field field = record->fields[i];
        if (field.length == 1 || strspn(field.text, "-=+:| ") < field.length)
            return false;
    }
    return true;
}

/* "# source and destination" describes a table, and does not name its columns. */
static bool is_sentence(const struct record *record)
{
    static const char *const words[] = {"and", "by", "of", "per", "the", "to", "->"};
    for (size_t i = 0; i < record->count; i++)
        for (size_t w = 0; w < COUNT_OF(words); w++)
            if (strcasecmp(record->fields[i].text, words[w]) == 0)
                return true;
    return false;
}

static bool is_header(const struct record *record, const struct table_kind *kind)
{
    if (!kind->is_header || (record->comment && is_sentence(record)))
        return false;
    /* pandas heads a column that has no name with 0. */
    for (size_t i = 0; i < record->count; i++)
        if (strcmp(record->fields[i].text, "0") != 0 && numeral_is_number(record->fields[i]))
            return false;
    return kind->is_header(record, kind->context);
}

static size_t rows_of_width(const struct sample *sample, size_t width)
{
    size_t count = 0;
    for (size_t i = sample->rows_above; i < sample->row_count; i++)
        count += sample->rows[i].count == width;
    return count;
}

/* The commonest width above 1; in a tie that of the later row, since titles come first. */
static size_t commonest_width(const struct sample *sample)
{
    size_t best = 1, most = 0;
    for (size_t i = sample->row_count; i-- > 0;) {
        size_t width = sample->rows[i].count;
        size_t count = width > 1 && width != best ? rows_of_width(sample, width) : 0;
        if (count > most) {
            best = width;
            most = count;
        }
    }
    return best;
}

static void add_record(struct sample *sample, const struct record *record,
                       const struct table_kind *kind)
{
    /* A header in a comment must come before the rows, and yields to a plain one. */
    bool open = !sample->header.count || sample->header.comment;
    if (open && !(record->comment && sample->row_count) && is_header(record, kind)) {
        record_clear(&sample->header);
        sample->header = record_copy(record);
        sample->rows_above = sample->row_count;
    } else if (!record->comment) {
        sample->rows[sample->row_count++] = record_copy(record);
    }
}

static struct sample split_sample(struct splitter splitter, enum delimiter delimiter,
                                  const struct table_kind *kind)
{
    struct sample sample = {.delimiter = delimiter};
    sample.rows = allocate(SAMPLE_RECORDS, sizeof *sample.rows);
    splitter_set_delimiter(&splitter, delimiter);
    struct record record = {0};
    enum split_result result;
    while ((result = record_split(&splitter, &record)) == SPLIT_RECORD &&
           sample.row_count < SAMPLE_RECORDS)
        if (!record_is_decoration(&record))
            add_record(&sample, &record, kind);
    record_clear(&record);
    sample.whole = result == SPLIT_END;
    sample.too_wide = result == SPLIT_TOO_WIDE;

    if (sample.header.comment && sample.row_count && !rows_of_width(&sample, sample.header.count))
        record_clear(&sample.header);
    sample.width = sample.header.count ? sample.header.count : commonest_width(&sample);
    return sample;
}

/* In "r1 r2 1,500" the comma belongs to a number. */
static bool commas_are_in_numbers(const struct sample *sample)
{
    for (size_t r = 0; r < sample->row_count; r++)
        for (size_t i = 0; i < sample->rows[r].count; i++) {
            struct field field = sample->rows[r].fields[i];
            if (strchr(field.text, ',') && !numeral_is_number(field))
                return false;
        }
    return true;
}

/* In "Rack 1   Rack 2   5" the single spaces belong to the names. */
static bool begins_with_two_names(const struct sample *sample)
{
    for (size_t r = 0; r < sample->row_count; r++)
        if (field_is_value(record_field(&sample->rows[r], 0)) ||
            field_is_value(record_field(&sample->rows[r], 1)))
            return false;
    return true;
}

/* Whether a later delimiter is the better one, though it fits the rows no better. */
static bool wins_tie(const struct sample *later, const struct sample *earlier)
{
    if (earlier->delimiter == DELIMITER_COMMA && later->delimiter == DELIMITER_SPACE)
        return later->width > 2 && commas_are_in_numbers(later);
    return earlier->delimiter == DELIMITER_SPACE && earlier->width > 3 && later->width <= 3 &&
           begins_with_two_names(later);
}

/* Each row that fits the width counts for more than any of the tie-breakers. */
static size_t fitness(const struct sample *sample, const struct table_kind *kind)
{
    /* A line that is too wide under one delimiter is a single column under the others. */
    if (sample->width < 2)
        return sample->too_wide;
    size_t rows = rows_of_width(sample, sample->width);
    /* A title can pass for a header when split at its spaces, but then no rows match it. */
    bool title =
        sample->delimiter >= DELIMITER_SPACE && !rows && sample->row_count > sample->rows_above;
    /* Tabs may only be there to align, so the rows decide between them and spaces. */
    bool certain = sample->delimiter > DELIMITER_TAB && sample->delimiter < DELIMITER_SPACE &&
                   !sample->header.comment;
    if (sample->header.count && !title)
        rows += certain ? SAMPLE_RECORDS : 2;
    return 2 * rows + (sample->width == kind->usual_width);
}

struct sample sample_take(const struct splitter *splitter, const struct table_kind *kind)
{
    if (splitter->delimiter != DELIMITER_UNKNOWN)
        return split_sample(*splitter, splitter->delimiter, kind);

    struct sample best = split_sample(*splitter, DELIMITER_TAB, kind);
    for (enum delimiter delimiter = DELIMITER_TAB + 1; delimiter < DELIMITERS; delimiter++) {
        struct sample other = split_sample(*splitter, delimiter, kind);
        if (fitness(&other, kind) + wins_tie(&other, &best) > fitness(&best, kind)) {
            sample_clear(&best);
            best = other;
        } else {
            sample_clear(&other);
        }
    }
    return best;
}

void sample_drop_rows(struct sample *sample, size_t count)
{
    for (size_t i = 0; i < count; i++)
        record_clear(&sample->rows[i]);
    sample->row_count -= count;
    if (count)
        memmove(sample->rows, sample->rows + count, sample->row_count * sizeof *sample->rows);
    sample->rows_above = 0;
}

void sample_clear(struct sample *sample)
{
    sample_drop_rows(sample, sample->row_count);
    free(sample->rows);
    record_clear(&sample->header);
    *sample = (struct sample){0};
}

/* The same text, or the same up to a first digit: r1 and r22. */
static bool same_stem(const char *a, const char *b)
{
    size_t stem = strcspn(a, DIGITS);
    return strncmp(a, b, stem) == 0 && (a[stem] ? isdigit((uint8_t)b[stem]) : !b[stem]);
}

static bool field_resembles(const struct sample *sample, struct field field, size_t first)
{
    /* Names are in the first columns of a wide table, if anywhere. */
    enum { COLUMNS_SEARCHED = 16 };
    if (field_is_value(field))
        return true;
    for (size_t r = first; r < sample->row_count; r++)
        for (size_t i = 0; i < sample->rows[r].count && i < COLUMNS_SEARCHED; i++)
            if (same_stem(field.text, sample->rows[r].fields[i].text))
                return true;
    return false;
}

bool sample_row_resembles(const struct sample *sample, const struct record *row, size_t first,
                          bool any_field)
{
    for (size_t i = 0; i < row->count; i++) {
        if (!row->fields[i].length)
            continue;
        bool resembles = field_resembles(sample, row->fields[i], first);
        if (resembles || !any_field)
            return resembles;
    }
    return false;
}

enum opening sample_opening(const struct sample *sample)
{
    if (sample->row_count < 2 || sample_row_resembles(sample, &sample->rows[0], 1, true))
        return OPENS_WITH_DATA;
    bool digits = false;
    for (size_t i = 0; i < sample->rows[0].count; i++)
        digits |= strpbrk(sample->rows[0].fields[i].text, DIGITS) != NULL;
    for (size_t i = 0; i < sample->rows[1].count; i++)
        if (field_is_value(sample->rows[1].fields[i]))
            return digits && sample->width == 2 ? OPENS_WITH_EITHER : OPENS_WITH_HEADER;
    if (digits)
        return OPENS_WITH_DATA;
    for (size_t r = 1; r < sample->row_count; r++)
        for (size_t i = 0; i < sample->rows[r].count; i++) {
            struct field field = sample->rows[r].fields[i];
            if (field.length && !strpbrk(field.text, DIGITS))
                return OPENS_WITH_DATA;
        }
    return OPENS_WITH_EITHER;
}

bool sample_column_is_empty(const struct sample *sample, size_t column)
{
    for (size_t r = 0; r < sample->row_count; r++)
        if (record_field(&sample->rows[r], column).length)
            return false;
    return true;
}

size_t sample_used_columns(const struct sample *sample, size_t *columns, size_t most)
{
    size_t count = 0;
    for (size_t column = 0; column < sample->width; column++) {
        bool used = !sample_column_is_empty(sample, column);
        if (used && count < most)
            columns[count] = column;
        count += used;
    }
    return count;
}

bool sample_column_is_numeric(const struct sample *sample, size_t column)
{
    bool any = false;
    for (size_t r = 0; r < sample->row_count; r++) {
        struct field field = record_field(&sample->rows[r], column);
        if (field.length && !numeral_is_number(field))
            return false;
        any |= field.length > 0;
    }
    return any;
}
