// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_table.h"

#include "userspace/base/number.h"
#include "userspace/formats/flows/flow_table_ends.h"
#include "userspace/formats/flows/flow_table_matrix.h"
#include "userspace/formats/flows/flow_table_weights.h"
#include "userspace/formats/tables/moment.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { IPV6_HEADER_BYTES = 40 };

struct row_reader {
    struct table *table;
    struct flow_columns columns;
    struct weight_plan weights;
    struct end_reader ends;
    struct moment_reader times;
    enum decimal_mark mark;
    flow_row_receiver *receive;
    void *context;

    uint64_t flows_handed_over;
    uint64_t endless_rows, first_endless_line;
};

static struct field field_of(const struct row_reader *reader, enum role role)
{
    return record_field(&reader->table->row, reader->columns.of[role]);
}

/* Flow logs put a dash where they have nothing. */
static bool is_absent(struct field field)
{
    return field.length == 0 || (field.length == 1 && *field.text == '-');
}

static struct field end_field(const struct row_reader *reader, enum role role, enum role ipv6_role)
{
    struct field field = field_of(reader, role);
    return field.length ? field : field_of(reader, ipv6_role);
}

static int read_amount(struct row_reader *reader, enum role role, rt_weight *amount)
{
    return numeral_read_amount(reader->table, field_of(reader, role), role_name(role),
                               &reader->mark, amount);
}

static int read_counts(struct row_reader *reader, struct counts *counts)
{
    *counts = reader->weights.fixed;
    enum role last = ROLES;
    for (size_t kind = 0; kind < WEIGHT_KINDS; kind++) {
        enum role role = reader->weights.role[kind];
        if (role == ROLE_BYTES && !field_of(reader, role).length &&
            field_of(reader, ROLE_IPV6_PAYLOAD).length)
            role = ROLE_IPV6_PAYLOAD;
        if (role != ROLES && role == last)
            counts->of[kind] = counts->of[kind - 1];
        else if (role != ROLES && read_amount(reader, role, &counts->of[kind]) < 0)
            return -1;
        if (role == ROLE_IPV6_PAYLOAD)
            counts->of[kind] += IPV6_HEADER_BYTES;
        last = role;
    }
    return 0;
}

/* Joins a time of day, such as 9:30, to its date in `joined`. */
static struct field time_field(const struct row_reader *reader, char *joined, size_t size)
{
    struct field time = field_of(reader, ROLE_TIME), date = field_of(reader, ROLE_DATE);
    if (!date.length || time.length < 4 || (time.text[1] != ':' && time.text[2] != ':'))
        return time;
    snprintf(joined, size, "%s %s", date.text, time.text);
    return (struct field){joined, strlen(joined)};
}

static bool is_signed(const struct row_reader *reader, enum role role)
{
    return field_of(reader, role).text[0] == '+';
}

static int read_times(struct row_reader *reader, struct flow_row *row)
{
    if (reader->columns.of[ROLE_TIME] == NO_COLUMN)
        return 0;
    char joined[128];
    if (moment_read(&reader->times, reader->table, time_field(reader, joined, sizeof joined),
                    &row->start) < 0)
        return -1;
    row->end = row->start;
    row->timed = true;
    if (reader->columns.of[ROLE_END] == NO_COLUMN)
        return 0;
    if (moment_read(&reader->times, reader->table, field_of(reader, ROLE_END), &row->end) < 0)
        return -1;
    if (row->end < row->start)
        return row_failure(reader->table, "the window ends at %s, before its start at %s",
                           field_of(reader, ROLE_END).text, field_of(reader, ROLE_TIME).text);
    /* As demand is written for an input without times. */
    row->timed = row->end != 0;
    row->marks.partial = is_signed(reader, ROLE_END) && !is_signed(reader, ROLE_TIME);
    row->marks.inflated = is_signed(reader, ROLE_FLOWS) && !is_signed(reader, ROLE_PACKETS);
    return 0;
}

/* A two-way record also counts for the pair in reverse, as a flow of its own. */
static int read_reply(struct row_reader *reader, const struct flow_row *request)
{
    struct flow_row reply = *request;
    reply.src = request->dst;
    reply.dst = request->src;
    reply.counts = (struct counts){{[WEIGHT_FLOWS] = reader->weights.fixed.of[WEIGHT_FLOWS]}};
    rt_weight *packets = &reply.counts.of[WEIGHT_PACKETS], *bytes = &reply.counts.of[WEIGHT_BYTES];
    if (!is_absent(field_of(reader, ROLE_REPLY_PACKETS)) &&
        read_amount(reader, ROLE_REPLY_PACKETS, packets) < 0)
        return -1;
    if (!is_absent(field_of(reader, ROLE_REPLY_BYTES)) &&
        read_amount(reader, ROLE_REPLY_BYTES, bytes) < 0)
        return -1;
    if (*packets == 0 && *bytes == 0)
        return 0;
    reader->flows_handed_over++;
    return reader->receive(reader->context, &reply);
}

static int read_row(struct row_reader *reader)
{
    const struct table *table = reader->table;
    if (table_check_width(table) < 0)
        return -1;
    struct field src = end_field(reader, ROLE_SRC, ROLE_SRC_IPV6);
    struct field dst = end_field(reader, ROLE_DST, ROLE_DST_IPV6);
    if (is_absent(src) && is_absent(dst)) {
        if (reader->endless_rows++ == 0)
            reader->first_endless_line = table->row.line;
        return 0;
    }
    if (!src.length || !dst.length)
        return row_failure(table, "%s is empty: fill it in, or begin the line with # to skip it",
                           src.length ? "dst" : "src");

    struct end_storage src_storage, dst_storage;
    struct flow_row row = {.src = end_read(&reader->ends, src, &src_storage)};
    row.dst = row.src ? end_read(&reader->ends, dst, &dst_storage) : NULL;
    if (!row.dst || read_counts(reader, &row.counts) < 0 || read_times(reader, &row) < 0)
        return -1;
    reader->flows_handed_over++;
    int status = reader->receive(reader->context, &row);
    return status || !reader->weights.two_way ? status : read_reply(reader, &row);
}

/* nfdump ends with the word Summary, the headings of its totals, and the totals. */
static int read_nfdump_summary(struct row_reader *reader)
{
    struct table *table = reader->table;
    int status = table_next(table);
    if (status > 0 && strcasecmp(table->row.fields[0].text, "flows") == 0)
        status = table_next(table);
    else if (status > 0)
        return row_failure(table, "a line \"Summary\" is followed by more rows: remove it");
    uint64_t flows;
    if (status > 0 && numeral_digits(table->row.fields[0], &flows) &&
        flows > reader->flows_handed_over && reader->weights.role[WEIGHT_FLOWS] == ROLES)
        text_warning(&table->text, table->row.line,
                     "nfdump counted %" PRIu64 " flows, but the rows above are %" PRIu64
                     ": for a true count of flows, run it without aggregation",
                     flows, reader->flows_handed_over);
    reader->flows_handed_over = 0;
    return status < 0 ? -1 : 0;
}

static bool row_is_only(const struct record *row, const char *text)
{
    return row->filled == 1 && strcasecmp(row->fields[0].text, text) == 0;
}

static int read_rows(struct row_reader *reader)
{
    struct table *table = reader->table;
    int more;
    while ((more = table_next(table)) > 0) {
        if (row_is_only(&table->row, "No matching flows"))
            continue;
        int status =
            row_is_only(&table->row, "Summary") ? read_nfdump_summary(reader) : read_row(reader);
        if (status)
            return status;
    }
    if (more == 0 && reader->endless_rows)
        text_warning(&table->text, reader->first_endless_line,
                     "left out %s row%s with neither source nor destination, from this one on",
                     number_grouped((rt_weight)reader->endless_rows).text,
                     plural(reader->endless_rows));
    return more;
}

/* Lets the sample settle how numbers, times and racks are written. */
static int learn_spelling(struct row_reader *reader, const struct table_options *options)
{
    const struct table *table = reader->table;
    const size_t *column = reader->columns.of;
    reader->mark = options->decimal;
    for (enum role role = ROLE_WEIGHT; role <= ROLE_REPLY_BYTES; role++)
        numeral_learn(table, column[role], 0, &reader->mark);

    reader->times = (struct moment_reader){.format = options->times, .mark = options->decimal};
    if (!reader->times.format.unit)
        reader->times.format.unit = reader->columns.time_unit;
    if (moment_learn(&reader->times, table, column[ROLE_TIME]) < 0 ||
        moment_learn(&reader->times, table, column[ROLE_DATE]) < 0)
        return -1;
    /* Either may borrow the other's mark, though they need not agree. */
    if (!reader->mark)
        reader->mark = reader->times.mark;
    if (!reader->times.mark)
        reader->times.mark = reader->mark;

    /* The names in a demand file are already those of racks. */
    reader->ends.numbered = column[ROLE_END] == NO_COLUMN &&
                            ends_are_numbered(table, column[ROLE_SRC], column[ROLE_DST]);
    reader->ends.mark = reader->mark;
    return 0;
}

/* Some simulators' request files begin with the number of racks and the number of requests. */
static int check_for_count_line(const struct row_reader *reader)
{
    enum { FEWEST_TELLING_ROWS = 10 };
    const struct sample *sample = &reader->table->sample;
    uint64_t racks, requests, rack;
    if (sample->header.count || sample->width != 2 ||
        !numeral_digits(record_field(&sample->rows[0], 0), &racks) ||
        !numeral_digits(record_field(&sample->rows[0], 1), &requests) ||
        requests < FEWEST_TELLING_ROWS || requests + 1 != reader->flows_handed_over)
        return 0;
    for (size_t i = 2; i < 2 * sample->row_count; i++)
        if (!numeral_digits(record_field(&sample->rows[i / 2], i % 2), &rack) || rack > racks)
            return 0;
    return text_failure(&reader->table->text, sample->rows[0].line,
                        "\"%s\" may count the racks and the rows, or be the first row: give "
                        "--header yes to skip it, or --header no",
                        excerpt_of_record(&sample->rows[0]).text);
}

static int read_open_table(struct row_reader *reader, const struct input_options *options,
                           const struct column_choice choices[ROLES])
{
    struct table *table = reader->table;
    if (table_is_empty(table)) {
        message_warning("%s is empty, and counts as no traffic", table->text.name);
        return 0;
    }
    struct matrix_shape shape;
    int is_matrix = matrix_recognise(table, &options->table, &shape);
    if (is_matrix < 0)
        return -1;
    if (is_matrix)
        return matrix_read(table, &shape, options->table.decimal, reader->ends.map, reader->receive,
                           reader->context);

    if (flow_columns_find(table, &options->table, choices, reader->ends.map, &reader->columns) <
            0 ||
        weight_plan_make(table, &reader->columns, options->weight, &reader->weights) < 0 ||
        learn_spelling(reader, &options->table) < 0)
        return -1;
    int status = read_rows(reader);
    if (status == 0 && options->table.dialect.header == HEADER_UNKNOWN)
        status = check_for_count_line(reader);
    if (status == 0)
        weight_plan_warn(table, &reader->columns, options->weight);
    return status;
}

int flow_table_read(struct stream *stream, const struct input_options *options,
                    const struct rack_map *map, flow_row_receiver *receive, void *context)
{
    struct column_choice choices[ROLES];
    const char *expected = column_choices_parse(options->table.columns, choices);
    if (expected)
        return failure("--columns needs %s", expected);
    struct table_kind kind = {.is_header = flow_columns_is_header, .context = choices};
    struct dialect dialect = options->table.dialect;
    /* A matrix's labels are its own business. */
    if (options->table.layout == LAYOUT_MATRIX)
        dialect.header = HEADER_ABSENT;

    const struct rack_options *racks = &options->counting.racks;
    struct table table;
    struct row_reader reader = {
        .table = &table,
        .ends = {.table = &table, .map = racks->racks_path || racks->group.given ? map : NULL},
        .receive = receive,
        .context = context};
    int status = table_open(&table, stream, &dialect, &kind);
    if (status == 0)
        status = read_open_table(&reader, options, choices);
    end_reader_clear(&reader.ends);
    table_close(&table);
    return status;
}
