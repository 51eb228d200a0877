// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_table.h"

#include "userspace/base/number.h"
#include "userspace/formats/flows/flow_history.h"
#include "userspace/formats/flows/flow_table_ends.h"
#include "userspace/formats/flows/flow_table_matrix.h"
#include "userspace/formats/flows/flow_table_remarks.h"
#include "userspace/formats/flows/flow_table_sighting.h"
#include "userspace/formats/flows/flow_table_times.h"
#include "userspace/formats/flows/sndlib.h"

#include <string.h>
#include <strings.h>

struct row_reader {
    struct table *table;
    const struct input_options *options;
    struct flow_history *history;
    flow_row_receiver *receive;
    void *context;

    struct column_search search;
    struct flow_columns columns;
    struct row_filter filter;
    struct end_reader ends;
    struct weight_reader weights;
    struct time_reader times;
    bool observed; /* rows can show that a flow was reported twice */
    bool lasting;  /* rows say how long their flow lasted */

    bool counted;
    uint64_t flows_handed_over;
    uint64_t endless_rows, first_endless_line;
};

static struct field field_of(const struct row_reader *reader, enum role role)
{
    return record_field(&reader->table->row, reader->columns.of[role]);
}

/* Beside an IPv6 address, the column for IPv4 is empty or has zeros. */
static inline struct field end_field(const struct row_reader *reader, enum role role,
                                     enum role ipv6_role)
{
    struct field field = field_of(reader, role), ipv6 = field_of(reader, ipv6_role);
    if (field_is_absent(ipv6) || strcmp(ipv6.text, "::") == 0)
        return field;
    return field_is_absent(field) || strcmp(field.text, "0.0.0.0") == 0 ? ipv6 : field;
}

static void weigh_length(struct flow_history *history, const struct counts *counts,
                         struct lifetime life)
{
    for (size_t kind = 0; kind < WEIGHT_KINDS; kind++) {
        double count = (double)counts->of[kind];
        history->lasting[kind] += count;
        history->outlasting[kind] += life.last - life.first > history->window ? count : 0;
    }
}

/* Hands over one direction of the table's row. `ends` are as the table has them. */
static int hand_over(struct row_reader *reader, struct flow_row *row, const struct field ends[2],
                     bool reply, struct lifetime life)
{
    const struct input_options *options = reader->options;
    struct flow_history *history = reader->history;
    struct flow_sighting sighting;
    reader->counted = true;
    reader->flows_handed_over++;
    if (reader->observed && sighting_of_row(reader->table, &reader->columns, history, ends, reply,
                                            &row->counts, life, &sighting)) {
        bool had_traffic = !counts_are_zero(&row->counts);
        duplicates_add(&history->duplicates, sighting, &row->counts);
        if (had_traffic && counts_are_zero(&row->counts))
            return 0;
    }
    int64_t length = options->counting.window.nanoseconds;
    if (options->table.spread && length && life.last > life.first && !counts_are_zero(&row->counts))
        return times_spread(reader->table, row, life, length, reader->receive, reader->context);
    if (reader->lasting && history->window)
        weigh_length(history, &row->counts, life);
    return reader->receive(reader->context, row);
}

static int read_row(struct row_reader *reader)
{
    const struct table *table = reader->table;
    if (reader->filter.count && filter_drops(&reader->filter, &table->row))
        return 0;
    if (table_check_width(table) < 0)
        return -1;
    struct field ends[] = {end_field(reader, ROLE_SRC, ROLE_SRC_IPV6),
                           end_field(reader, ROLE_DST, ROLE_DST_IPV6)};
    if (field_is_absent(ends[0]) && field_is_absent(ends[1])) {
        if (reader->endless_rows++ == 0)
            reader->first_endless_line = table->row.line;
        return 0;
    }
    /* Some programs leave out an address that lies outside their network. */
    if ((!ends[0].length || !ends[1].length) &&
        (reader->columns.producer == &plain_table || !field_is_value(ends[!ends[0].length])))
        return row_failure(table, "%s is empty: fill it in, or begin the line with # to skip it",
                           ends[0].length ? "dst" : "src");

    struct end_storage src_storage, dst_storage;
    struct flow_row row = {.src = end_read(&reader->ends, ends[0], &src_storage)};
    row.dst = row.src ? end_read(&reader->ends, ends[1], &dst_storage) : NULL;
    struct counts reply;
    struct lifetime life;
    if (!row.dst || weights_read(&reader->weights, &row.counts, &reply) < 0 ||
        times_read(&reader->times, &row, &life) < 0)
        return -1;
    if (!reader->weights.two_way || counts_are_zero(&reply))
        return hand_over(reader, &row, ends, false, life);
    int status = counts_are_zero(&row.counts) ? 0 : hand_over(reader, &row, ends, false, life);
    row = (struct flow_row){row.dst, row.src, reply, row.timed, row.start, row.end, row.marks};
    return status ? status : hand_over(reader, &row, ends, true, life);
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
        flows > reader->flows_handed_over && reader->weights.role[WEIGHT_FLOWS] == ROLES &&
        !reader->filter.left_out[RULE_REJECTED].rows)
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

/* Settles what each column is, and lets the sample show how numbers, times and racks are written.
 */
static int plan(struct row_reader *reader)
{
    const struct table *table = reader->table;
    const struct input_options *options = reader->options;
    const struct flow_columns *columns = &reader->columns;
    if (flow_columns_find(&reader->search, &reader->columns) < 0)
        return -1;
    filter_plan(&reader->filter, &reader->search, columns);
    weights_plan(&reader->weights, table, columns, &options->table);
    if (times_plan(&reader->times, table, columns, &options->table, reader->weights.mark) < 0)
        return -1;
    /* Either may borrow the other's mark, though they need not agree. */
    if (!reader->weights.mark)
        reader->weights.mark = reader->times.times.mark;
    reader->ends.mark = reader->weights.mark;
    /* The names in a demand file are already those of racks. */
    if (!columns_have(columns, ROLE_END))
        ends_plan(&reader->ends, columns->of[ROLE_SRC], columns->of[ROLE_DST],
                  options->counting.racks.racks_path);
    reader->observed = sighting_is_possible(columns, reader->history);
    reader->lasting = columns_have(columns, ROLE_LAST) || columns_have(columns, ROLE_DURATION);
    return 0;
}

static int read_rows(struct row_reader *reader)
{
    struct table *table = reader->table;
    int more;
    while ((more = table_next(table)) > 0) {
        if (table->sample.header.count > reader->search.headings.count && plan(reader) < 0)
            return -1;
        if (row_is_only(&table->row, "No matching flows"))
            continue;
        int status =
            row_is_only(&table->row, "Summary") ? read_nfdump_summary(reader) : read_row(reader);
        if (status)
            return status;
    }
    return more;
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

static void report(const struct row_reader *reader)
{
    const struct table *table = reader->table;
    const struct input_options *options = reader->options;
    if (reader->endless_rows)
        text_warning(&table->text, reader->first_endless_line,
                     "left out %s row%s with neither source nor destination, from this one on",
                     number_grouped((rt_weight)reader->endless_rows).text,
                     plural(reader->endless_rows));
    filter_report(&reader->filter, table, reader->counted);
    if (!reader->counted)
        return;
    remark_on_guesses(&reader->search, &reader->weights, options->weight);
    if (reader->times.dateless)
        message_warning("%s: its times have no date, so all count on one day of 1970: export whole "
                        "dates or Unix times, or give --columns time=none",
                        table->text.name);
    if (columns_have(&reader->columns, ROLE_END))
        return;
    if (options->dedup && !reader->observed)
        message_warning("%s: no column says who reported a flow, so --dedup changes nothing here: "
                        "name one with --columns exporter=COLUMN",
                        table->text.name);
    if (options->table.spread && !reader->lasting)
        message_warning("%s: no column says how long a flow lasted, so --spread changes nothing "
                        "here: name one with --columns last=COLUMN or duration=COLUMN",
                        table->text.name);
    if (options->table.sampling == SAMPLING_SCALE && !columns_have(&reader->columns, ROLE_SAMPLING))
        message_warning(
            "%s: no column has a sampling rate, so --sampling changes nothing here: name "
            "one with --columns sampling=COLUMN",
            table->text.name);
}

static int read_flows(struct row_reader *reader)
{
    const struct table *table = reader->table;
    const struct input_options *options = reader->options;
    /* Where the header grows, the weight may come with a later row. */
    bool growing = table->syntax != SYNTAX_DELIMITED;
    if (plan(reader) < 0 || (!growing && weights_check(&reader->weights, options->weight) < 0))
        return -1;
    int status = read_rows(reader);
    if (status <= 0)
        remark_on_roles(table, &reader->columns, &reader->filter);
    if (status == 0 && growing && reader->counted)
        status = weights_check(&reader->weights, options->weight);
    if (status == 0 && options->table.dialect.header == HEADER_UNKNOWN)
        status = check_for_count_line(reader);
    if (status == 0)
        report(reader);
    return status;
}

static int read_open_table(struct row_reader *reader)
{
    struct table *table = reader->table;
    const struct table_options *options = &reader->options->table;
    if (table_is_empty(table)) {
        message_warning("%s is empty, and counts as no traffic", table->text.name);
        return 0;
    }
    if (options->layout < LAYOUT_MATRIX)
        reader->search.implying = producer_of_rows(table);
    else if (table->syntax != SYNTAX_DELIMITED)
        return failure("%s has named fields, so it is no matrix: leave out --layout",
                       table->text.name);
    struct matrix_shape shape;
    int is_matrix = matrix_recognise(table, options, &shape);
    if (is_matrix <= 0)
        return is_matrix < 0 ? -1 : read_flows(reader);
    return matrix_read(table, &shape, reader->options, reader->ends.map, reader->receive,
                       reader->context);
}

int flow_table_read(struct stream *stream, const struct input_options *options,
                    const struct rack_map *map, flow_row_receiver *receive, void *context)
{
    const struct rack_options *racks = &options->counting.racks;
    if (!racks->racks_path && !racks->group.given)
        map = NULL;
    struct table table;
    struct flow_history own_history = {0};
    struct row_reader reader = {
        .table = &table,
        .options = options,
        .history = options->history ? options->history : &own_history,
        .receive = receive,
        .context = context,
        .search = {.table = &table, .options = &options->table, .by_address = map},
        .ends = {.table = &table, .map = map}};
    const char *expected = column_choices_parse(options->table.columns, reader.search.choices);
    if (expected)
        return failure("--columns needs %s", expected);
    struct table_kind kind = {.is_header = flow_columns_is_header,
                              .context = reader.search.choices,
                              .named_fields = true};
    struct dialect dialect = options->table.dialect;
    /* A matrix's labels are its own business. */
    if (options->table.layout >= LAYOUT_MATRIX)
        dialect.header = HEADER_ABSENT;

    struct text text;
    if (text_open(&text, stream, dialect.encoding) < 0) {
        text_close(&text);
        return -1;
    }
    if (sndlib_begins(&text))
        return sndlib_read(&text, options, map, receive, context);
    reader.history->tables++;
    reader.history->duplicates.exact = options->dedup;
    int status = table_open_text(&table, &text, &dialect, &kind);
    if (status == 0)
        status = read_open_table(&reader);
    if (status == 0)
        flow_history_report(&own_history);
    flow_history_clear(&own_history);
    flow_headings_clear(&reader.search.headings);
    end_reader_clear(&reader.ends);
    table_close(&table);
    return status;
}
