// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/sndlib.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/flows/flow_table_ends.h"
#include "userspace/formats/tables/moment.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum section { OUTSIDE, META, NODES, DEMANDS, UNREAD };

/* No line that is read needs more. */
enum { MOST_WORDS = 8 };

struct sndlib_reader {
    struct table table;
    struct end_reader ends;
    enum decimal_mark mark;
    struct moment_reader times;
    flow_row_receiver *receive;
    void *context;

    enum section section;
    int64_t depth; /* of parentheses */
    bool has_demands;
    struct field words[MOST_WORDS]; /* of the line, without its parentheses */
    size_t count;
    int64_t start, length; /* of the window, or 0 */
    struct names nodes, busy;
};

bool sndlib_begins(const struct text *text)
{
    enum { OPENING_BYTES = 1024 };
    static const char mark[] = "?SNDlib native format";
    const char *at = memchr(text->at, '?', strnlen(text->at, OPENING_BYTES));
    return at && strncasecmp(at, mark, strlen(mark)) == 0;
}

static void split_words(struct sndlib_reader *reader)
{
    const struct record *row = &reader->table.row;
    reader->count = 0;
    for (size_t i = 0; i < row->count; i++) {
        char *at = row->bytes + (row->fields[i].text - row->bytes);
        for (char stop = '('; stop;) {
            size_t length = strcspn(at, "()=");
            stop = at[length];
            at[length] = '\0';
            if (length && reader->count < MOST_WORDS)
                reader->words[reader->count++] = (struct field){at, length};
            reader->depth += (stop == '(') - (stop == ')');
            at += length + 1;
        }
    }
}

/* time = 20040301-0005 and granularity = 5min. Other spellings leave the file without times. */
static void read_meta(struct sndlib_reader *reader)
{
    const char *name = reader->words[0].text;
    char value[32];
    size_t length = (size_t)snprintf(value, sizeof value, "%s", reader->words[1].text);
    if (strcasecmp(name, "time") == 0 && length == 13 && value[8] == '-') {
        value[8] = 'T';
        if (moment_read(&reader->times, &reader->table, (struct field){value, length},
                        &reader->start) < 0)
            reader->start = 0;
    } else if (strcasecmp(name, "granularity") == 0) {
        char *unit = value + strspn(value, "0123456789");
        if (strcmp(unit, "min") == 0 || strcmp(unit, "day") == 0)
            unit[1] = '\0';
        if (!duration_parse(value, &reader->length) || reader->length > INT64_MAX - reader->start)
            reader->length = 0;
    }
}

static int hand_over(struct sndlib_reader *reader, const char *src, const char *dst,
                     rt_weight weight)
{
    bool timed = reader->start > 0 && reader->length <= INT64_MAX - reader->start;
    struct flow_row row = {src,
                           dst,
                           {{weight, weight, weight}},
                           .timed = timed,
                           .start = reader->start,
                           .end = timed ? reader->start + reader->length : reader->start};
    names_add(&reader->busy, src);
    names_add(&reader->busy, dst);
    return reader->receive(reader->context, &row);
}

static int read_demand(struct sndlib_reader *reader)
{
    enum { SOURCE = 1, TARGET, ROUTING_UNIT, VALUE, PATH_LENGTH, WORDS };
    if (reader->count != WORDS || reader->depth > 1)
        return row_failure(
            &reader->table,
            "this is no demand, which is written as in: D1 ( r1 r2 ) 1 12.5 UNLIMITED");
    struct end_storage src_storage, dst_storage;
    const char *src = end_read(&reader->ends, reader->words[SOURCE], &src_storage);
    const char *dst = src ? end_read(&reader->ends, reader->words[TARGET], &dst_storage) : NULL;
    rt_weight weight;
    if (!dst || numeral_read_amount(&reader->table, reader->words[VALUE], "the demand",
                                    &reader->mark, &weight) < 0)
        return -1;
    return hand_over(reader, src, dst, weight);
}

static int read_line(struct sndlib_reader *reader)
{
    static const char *const sections[] = {
        [META] = "META", [NODES] = "NODES", [DEMANDS] = "DEMANDS"};
    if (reader->depth <= 0) {
        reader->depth = 0;
        reader->section = OUTSIDE;
    }
    split_words(reader);
    if (reader->section == OUTSIDE && reader->depth > 0) {
        reader->section = META;
        while (
            reader->section < UNREAD &&
            !(reader->count && strcasecmp(reader->words[0].text, sections[reader->section]) == 0))
            reader->section++;
        reader->has_demands |= reader->section == DEMANDS;
    } else if (reader->section == META && reader->count == 2) {
        read_meta(reader);
    } else if (reader->section == NODES && reader->count) {
        struct end_storage storage;
        const char *rack = end_read(&reader->ends, reader->words[0], &storage);
        if (!rack)
            return -1;
        names_add(&reader->nodes, rack);
    } else if (reader->section == DEMANDS && reader->count) {
        return read_demand(reader);
    }
    return 0;
}

static int read_lines(struct sndlib_reader *reader)
{
    int status = 0, more = 0;
    while (!status && (more = table_next(&reader->table)) > 0)
        status = read_line(reader);
    if (status || more < 0)
        return status ? status : -1;
    if (reader->depth > 0)
        return row_failure(&reader->table, "the file ends inside a section, so it was cut short");
    if (!reader->has_demands)
        return failure("%s is an SNDlib file without a DEMANDS section: give the network's file, "
                       "not a model or a solution",
                       reader->table.text.name);
    for (uint32_t i = 0; i < reader->nodes.count && !status; i++)
        if (names_find(&reader->busy, reader->nodes.text[i]) == RT_NONE)
            status = hand_over(reader, reader->nodes.text[i], reader->nodes.text[i], 0);
    return status;
}

int sndlib_read(const struct text *text, const struct input_options *options,
                const struct rack_map *map, flow_row_receiver *receive, void *context)
{
    struct sndlib_reader reader = {.ends = {.table = &reader.table, .map = map},
                                   .mark = options->table.decimal,
                                   .times = {.format = options->table.times, .lenient = true},
                                   .receive = receive,
                                   .context = context};
    table_open_lines(&reader.table, text);
    message_detail("%s: read as SNDlib's native format", text->name);
    int status = read_lines(&reader);
    end_reader_clear(&reader.ends);
    table_close(&reader.table);
    names_clear(&reader.nodes);
    names_clear(&reader.busy);
    return status;
}
