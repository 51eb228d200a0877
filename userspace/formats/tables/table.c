// SPDX-License-Identifier: MIT
#include "userspace/formats/tables/table.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/tables/foreign_text.h"
#include "userspace/formats/tables/json_records.h"
#include "userspace/formats/tables/json_text.h"
#include "userspace/formats/tables/pair_records.h"
#include "userspace/model/prefix.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

struct excerpt excerpt_of(const char *text)
{
    enum { SHOWN_BYTES = 80 };
    struct excerpt excerpt;
    int length = (int)strnlen(text, SHOWN_BYTES);
    while (length > 0 && ((uint8_t)text[length] & 0xC0) == 0x80)
        length--;
    snprintf(excerpt.text, sizeof excerpt.text, "%.*s%s", length, text, text[length] ? "..." : "");
    return excerpt;
}

struct excerpt excerpt_of_record(const struct record *record)
{
    char joined[sizeof(struct excerpt)] = "";
    size_t length = 0;
    for (size_t i = 0; i < record->count && length < sizeof joined; i++)
        length += (size_t)snprintf(joined + length, sizeof joined - length, "%s%s", i ? ", " : "",
                                   record->fields[i].text);
    return excerpt_of(joined);
}

static int fill(struct table *table)
{
    table->text.at = table->splitter.at;
    if (text_fill(&table->text) < 0)
        return -1;
    table->splitter.at = table->text.at;
    table->splitter.end = table->text.end;
    table->splitter.ended = table->text.ended;
    return 0;
}

static size_t unread_bytes(const struct table *table)
{
    return (size_t)(table->splitter.end - table->splitter.at);
}

static int refuse_long_line(const struct table *table, uint64_t line)
{
    if (table->syntax == SYNTAX_JSON)
        return text_failure(&table->text, line,
                            "the JSON object is longer than the limit of %d MiB: if an array in it "
                            "holds the flows, take them out with `jq -c '.NAME[]'`",
                            MAX_LINE_BYTES >> 20);
    return text_failure(&table->text, line,
                        "the line is longer than the limit of %d MiB: check that the file is a "
                        "table, and that each quote is closed",
                        MAX_LINE_BYTES >> 20);
}

static enum split_result split_row(struct table *table, struct splitter *splitter)
{
    if (table->syntax == SYNTAX_DELIMITED)
        return record_split(splitter, &table->row);
    enum split_result result =
        table->syntax == SYNTAX_JSON
            ? json_record_split(splitter, &table->members, &table->row, &table->fault)
            : record_split(splitter, &table->pairs);
    if (table->syntax == SYNTAX_PAIRS && result == SPLIT_RECORD)
        result = pair_record_fill(&table->pairs, &table->members, &table->row);
    members_extend_header(&table->members, &table->sample.header);
    table->sample.width = table->sample.header.count;
    return result;
}

/* As table_next, for any record. */
static int next_record(struct table *table)
{
    const struct text *text = &table->text;
    for (;;) {
        const char *start = table->splitter.at;
        uint64_t line = table->splitter.line;
        switch (split_row(table, &table->splitter)) {
        case SPLIT_RECORD:
            return table->splitter.at - start > MAX_LINE_BYTES ? refuse_long_line(table, line) : 1;
        case SPLIT_END:
            return 0;
        case SPLIT_OPEN_QUOTE:
            return text_failure(text, line, "a quote is opened and never closed");
        case SPLIT_NUL:
            return text_failure(text, line,
                                "the line holds a NUL byte, so the file is damaged or is not text: "
                                "export it again as CSV");
        case SPLIT_MALFORMED:
            return row_failure(table, "not valid JSON: %s", table->fault);
        case SPLIT_TOO_WIDE:
            if (table->members.too_many)
                return row_failure(table,
                                   "the records have more than the limit of %d different members",
                                   MAX_MEMBERS);
            return text_failure(text, line, "the line has more than the limit of %d columns",
                                MAX_COLUMNS);
        case SPLIT_NEEDS_MORE:
            if (unread_bytes(table) > MAX_LINE_BYTES)
                return refuse_long_line(table, line);
            if (fill(table) < 0)
                return -1;
        }
    }
}

static bool has_lines(const char *text, size_t wanted)
{
    for (; wanted > 0 && *text; wanted--) {
        text += strcspn(text, "\r\n");
        text += strspn(text, "\r\n");
    }
    return *text != '\0';
}

/* A wide matrix needs more than the usual bytes to show a few rows. */
static int fill_for_sample(struct table *table)
{
    enum { FEWEST_LINES = 6 };
    size_t wanted = SAMPLE_BYTES;
    while (!table->splitter.ended) {
        /* A live pipe may bring no more than a header and a row for a long time. */
        if (stream_is_eager(table->text.stream) &&
            strchr(table->splitter.at, '\n') != strrchr(table->splitter.at, '\n'))
            break;
        if (unread_bytes(table) >= wanted) {
            if (wanted >= MAX_LINE_BYTES || has_lines(table->splitter.at, FEWEST_LINES))
                break;
            wanted *= 2;
        }
        if (fill(table) < 0)
            return -1;
    }
    return 0;
}

/* Excel's first line "sep=;", which is then skipped as a title. */
static enum delimiter declared_delimiter(const char *text)
{
    text += *text == '"';
    if (strncasecmp(text, "sep=", 4) == 0)
        for (enum delimiter delimiter = DELIMITER_TAB; delimiter < DELIMITERS; delimiter++)
            if (text[4] == delimiter_characters[delimiter])
                return delimiter;
    return DELIMITER_UNKNOWN;
}

/* Samples the first stretch of the file that has more than comments. A line that cannot be split
 * is reported here if nothing comes before it. */
static int take_sample(struct table *table, const struct table_kind *kind)
{
    enum delimiter given = table->splitter.delimiter;
    for (;;) {
        if (fill_for_sample(table) < 0)
            return -1;
        table->splitter.delimiter = given;
        table->sample = sample_take(&table->splitter, kind);
        splitter_set_delimiter(&table->splitter, table->sample.delimiter);
        if (table->sample.row_count || table->sample.header.count || table->sample.whole)
            return 0;
        sample_clear(&table->sample);

        uint64_t line = table->splitter.line;
        while (record_split(&table->splitter, &table->row) == SPLIT_RECORD)
            continue;
        if (table->splitter.line == line)
            return next_record(table) < 0 ? -1 : refuse_long_line(table, line);
    }
}

static int take_sample_of_members(struct table *table)
{
    struct sample *sample = &table->sample;
    *sample = (struct sample){.delimiter = DELIMITER_COMMA,
                              .rows = allocate(SAMPLE_RECORDS, sizeof *sample->rows)};
    struct splitter ahead = table->splitter;
    enum split_result result = SPLIT_RECORD;
    while (sample->row_count < SAMPLE_RECORDS &&
           (result = split_row(table, &ahead)) == SPLIT_RECORD)
        if (table->row.filled)
            sample->rows[sample->row_count++] = record_copy(&table->row);
    sample->whole = result == SPLIT_END;
    sample->header.line = sample->row_count ? sample->rows[0].line : 1;
    if (sample->row_count || sample->whole)
        return 0;
    /* The first record is faulty, or longer than what was read so far. */
    int status = table_next(table);
    if (status > 0)
        sample->rows[sample->row_count++] = record_copy(&table->row);
    table->row_is_unread = status > 0;
    return status < 0 ? -1 : 0;
}

/* Settles the syntax, and moves past any title above JSON. */
static void find_syntax(struct table *table)
{
    struct splitter *splitter = &table->splitter;
    const char *json = json_records_find(splitter->at);
    enum delimiter between_pairs = json ? DELIMITER_UNKNOWN : pair_records_delimiter(splitter);
    table->syntax = json ? SYNTAX_JSON : between_pairs ? SYNTAX_PAIRS : SYNTAX_DELIMITED;
    if (between_pairs)
        splitter_set_delimiter(splitter, between_pairs);
    for (; json && splitter->at < json; splitter->at++)
        splitter->line +=
            *splitter->at == '\n' || (*splitter->at == '\r' && splitter->at[1] != '\n');
}

static bool has_address(const struct record *record)
{
    struct prefix prefix;
    for (size_t i = 0; i < record->count; i++)
        if (!prefix_parse(record->fields[i].text, &prefix))
            return true;
    return false;
}

/* Without a header to mark their end, titles are the first rows that are unlike the rest. */
static size_t count_titles(const struct table *table)
{
    const struct sample *sample = &table->sample;
    size_t fullest = 0, regular = 0;
    for (size_t r = 0; r < sample->row_count; r++)
        if (sample->rows[r].count == sample->width && sample->rows[r].filled > fullest)
            fullest = sample->rows[r].filled;
    for (; regular < sample->row_count; regular++) {
        const struct record *row = &sample->rows[regular];
        if (row->count == sample->width && row->filled >= 2 && 2 * row->filled >= fullest)
            break;
    }
    if (regular == sample->row_count)
        return 0;
    size_t titles = 0;
    while (titles < regular && !has_address(&sample->rows[titles]) &&
           !sample_row_resembles(sample, &sample->rows[titles], regular, false))
        titles++;
    return titles;
}

static int skip_titles(struct table *table)
{
    struct sample *sample = &table->sample;
    size_t titles = sample->header.count ? sample->rows_above : count_titles(table);
    for (size_t i = 0; i < titles; i++) {
        const struct record *row = &sample->rows[i];
        bool fits_header = row->filled == sample->header.filled;
        if (fits_header && sample_row_resembles(sample, row, titles, false))
            return text_failure(&table->text, row->line,
                                "this looks like a row, but the header is on line %" PRIu64
                                ": move the header above it, or begin the line with #",
                                sample->header.line);
        bool doubtful = sample->header.count
                            ? fits_header && row->line + 1 == sample->header.line
                            : row->filled > 1 && sample_row_resembles(sample, row, titles, true);
        if (doubtful)
            text_warning(&table->text, row->line,
                         "skipping \"%s\" as a title: begin it with # if it is one",
                         excerpt_of_record(row).text);
        table->last_skipped_line = row->line;
    }
    if (sample->header.count)
        table->last_skipped_line = sample->header.line;
    sample_drop_rows(sample, titles);
    return 0;
}

int table_open(struct table *table, struct stream *stream, const struct dialect *dialect,
               const struct table_kind *kind)
{
    struct text text;
    if (text_open(&text, stream, dialect ? dialect->encoding : NULL) == 0)
        return table_open_text(table, &text, dialect, kind);
    *table = (struct table){.text = text};
    return -1;
}

int table_open_text(struct table *table, const struct text *text, const struct dialect *dialect,
                    const struct table_kind *kind)
{
    struct dialect given = dialect ? *dialect : (struct dialect){0};
    *table = (struct table){
        .text = *text, .has_options = dialect, .short_rows_pass = kind->short_rows_pass};
    if (foreign_text_refuse(text) < 0)
        return -1;
    if (dialect)
        table->text.encoding_cure = "name the encoding, as in --encoding windows-1251";
    table->splitter = (struct splitter){
        .at = table->text.at,
        .end = table->text.end,
        .ended = table->text.ended,
        .line = 1,
        .delimiter = given.delimiter ? given.delimiter : declared_delimiter(table->text.at)};

    if (fill_for_sample(table) < 0)
        return -1;
    if (kind->named_fields && !given.delimiter)
        find_syntax(table);
    if (table->syntax != SYNTAX_DELIMITED)
        return take_sample_of_members(table);
    if (json_text_begins(&table->text))
        return failure("%s is JSON, where a table is expected: export it as CSV%s", text->name,
                       kind->named_fields ? ", or as an object for each flow" : "");

    struct table_kind sought = *kind;
    if (given.header == HEADER_ABSENT)
        sought.is_header = NULL;
    if (take_sample(table, &sought) < 0 || skip_titles(table) < 0)
        return -1;
    table->splitter.width = table->sample.width;
    if (given.header == HEADER_PRESENT && !table->sample.header.count && table->sample.row_count)
        table_take_header(table);
    return 0;
}

void table_open_lines(struct table *table, const struct text *text)
{
    *table = (struct table){
        .text = *text,
        .has_options = true,
        .sample.delimiter = DELIMITER_SPACE,
        .splitter = {.at = text->at, .end = text->end, .ended = text->ended, .line = 1}};
    splitter_set_delimiter(&table->splitter, DELIMITER_SPACE);
}

void table_close(struct table *table)
{
    sample_clear(&table->sample);
    record_clear(&table->row);
    record_clear(&table->pairs);
    members_clear(&table->members);
    text_close(&table->text);
}

bool table_is_empty(const struct table *table)
{
    return !table->sample.header.count && !table->sample.row_count;
}

void table_take_header(struct table *table)
{
    struct sample *sample = &table->sample;
    record_clear(&sample->header);
    sample->header = record_copy(&sample->rows[0]);
    table->last_skipped_line = sample->header.line;
    sample_drop_rows(sample, 1);
}

void table_imply_header(struct table *table, const char *headings)
{
    struct splitter splitter = {.at = headings, .end = strchr(headings, '\0'), .ended = true};
    splitter_set_delimiter(&splitter, DELIMITER_SPACE);
    struct sample *sample = &table->sample;
    assert(!sample->header.count && sample->row_count);
    splitter.line = sample->rows[0].line;
    record_split(&splitter, &sample->header);
    sample->width = sample->header.count;
    table->header_implied = true;
}

/* As where files were joined with cat. */
static bool repeats_header(const struct record *row, const struct record *header)
{
    if (row->count != header->count || row->fields[0].length != header->fields[0].length)
        return false;
    for (size_t i = 0; i < row->count; i++)
        if (strcasecmp(row->fields[i].text, header->fields[i].text) != 0)
            return false;
    return true;
}

/* "#1,r2,5" may be a row that was commented out, or one for the rack #1. */
static void report_doubtful_comment(struct table *table)
{
    const struct record *row = &table->row;
    struct prefix prefix;
    if (table->comment_reported || !row->tight_comment || row->count != table->sample.width ||
        !prefix_parse(row->fields[0].text, &prefix) ||
        !sample_row_resembles(&table->sample, row, 0, true))
        return;
    table->comment_reported = true;
    text_warning(&table->text, row->line,
                 "skipping this and other lines that begin with #: if #%s is a rack, put it in "
                 "quotes; if not, put a space after the #",
                 excerpt_of(row->fields[0].text).text);
}

int table_next(struct table *table)
{
    const struct record *row = &table->row;
    if (table->row_is_unread) {
        table->row_is_unread = false;
        return 1;
    }
    int status;
    while ((status = next_record(table)) > 0) {
        if (table->syntax != SYNTAX_DELIMITED) {
            if (row->filled || table->syntax == SYNTAX_JSON)
                break;
            continue;
        }
        if (row->line <= table->last_skipped_line || repeats_header(row, &table->sample.header))
            continue;
        if (row->comment)
            report_doubtful_comment(table);
        else if (!record_is_decoration(row))
            break;
    }
    return status;
}

static const char *width_cure(const struct table *table, bool too_many)
{
    if (!too_many)
        return "complete the row, or begin it with # to skip it";
    if (table->sample.delimiter == DELIMITER_COMMA)
        return "put quotes round a name or number that holds a comma";
    return table->has_options ? "put quotes round a name that holds the delimiter, or give "
                                "--delimiter"
                              : "put quotes round a name that holds the delimiter";
}

int table_check_width(const struct table *table)
{
    const struct record *row = &table->row, *header = &table->sample.header;
    size_t width = table->sample.width, count = row->count;
    if (count == width || (count > width && table->header_implied))
        return 0;
    /* Only some lines may end in a delimiter. */
    while (count > width && !row->fields[count - 1].length)
        count--;
    const struct record *model = header->count ? header : table->sample.rows;
    while (count < width && model->count == table->sample.width && !model->fields[width - 1].length)
        width--;
    bool passes = table->short_rows_pass && table->sample.delimiter < DELIMITER_SPACE;
    passes |= table->last_field_optional && count + 1 == width;
    if (count == width || (count < width && passes))
        return 0;
    return row_failure(table, "\"%s\" has %zu field%s, but %s %zu: %s", excerpt_of_record(row).text,
                       count, plural(count), header->count ? "the header has" : "other rows have",
                       width, width_cure(table, count > width));
}
