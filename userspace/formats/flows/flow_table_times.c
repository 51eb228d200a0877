// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_table_times.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/formats/flows/flow_table_weights.h"

#include <stdio.h>
#include <string.h>

enum { MAX_SPREAD_WINDOWS = 1000000 };

/* No flow lasts a year: a longer one has its end in another unit, or on another clock. */
#define LONGEST_FLOW (365 * 86400 * SECOND)

static enum time_unit unit_of(const struct time_reader *reader, enum role role)
{
    struct field heading = record_field(&reader->table->sample.header, reader->columns->of[role]);
    return heading_time_unit(heading.text, plain_table.headings[role]);
}

static int plan_moments(const struct time_reader *reader, enum role role,
                        const struct table_options *options, enum decimal_mark mark,
                        struct moment_reader *moments)
{
    *moments = (struct moment_reader){
        .format = options->times, .mark = options->decimal, .lenient = role != reader->role};
    if (!moments->format.unit)
        moments->format.unit = unit_of(reader, role);
    if (moment_learn(moments, reader->table, reader->columns->of[role]) < 0 ||
        moment_learn(moments, reader->table, reader->columns->of[ROLE_DATE]) < 0)
        return -1;
    if (!moments->mark)
        moments->mark = mark;
    return 0;
}

int times_plan(struct time_reader *reader, const struct table *table,
               const struct flow_columns *columns, const struct table_options *options,
               enum decimal_mark mark)
{
    reader->table = table;
    reader->columns = columns;
    reader->role = columns_have(columns, ROLE_TIME)   ? ROLE_TIME
                   : columns_have(columns, ROLE_LAST) ? ROLE_LAST
                                                      : ROLES;
    if (reader->role == ROLES)
        return 0;
    if (plan_moments(reader, reader->role, options, mark, &reader->times) < 0 ||
        plan_moments(reader, ROLE_LAST, options, mark, &reader->ends) < 0)
        return -1;
    if (!reader->ends.format.order)
        reader->ends.format.order = reader->times.format.order;
    numeral_learn(table, columns->of[ROLE_DURATION], 0, &reader->ends.mark);
    enum time_unit unit = unit_of(reader, ROLE_DURATION);
    reader->duration_unit = time_unit_nanoseconds[unit ? unit : TIME_SECONDS];
    return 0;
}

static struct field field_of(const struct time_reader *reader, enum role role)
{
    return record_field(&reader->table->row, reader->columns->of[role]);
}

static bool is_signed(const struct time_reader *reader, enum role role)
{
    return field_of(reader, role).text[0] == '+';
}

/* Joins a time of day, such as 9:30, to its date. */
static int read_moment(struct time_reader *reader, struct moment_reader *moments, enum role role,
                       int64_t *time)
{
    struct field field = field_of(reader, role);
    char joined[128];
    if (field.length >= 4 && (field.text[1] == ':' || field.text[2] == ':')) {
        struct field date = field_of(reader, ROLE_DATE);
        /* With seconds it is no count of minutes and seconds, as a spreadsheet shows times. */
        bool dateless = !date.length && strchr(field.text + 3, ':');
        reader->dateless |= dateless && role == reader->role;
        snprintf(joined, sizeof joined, "%s %s", dateless ? "1970-01-02" : date.text, field.text);
        if (date.length || dateless)
            field = (struct field){joined, strlen(joined)};
    }
    return moment_read(moments, reader->table, field, time);
}

/* In nanoseconds, or 0. */
static int64_t read_duration(const struct time_reader *reader)
{
    struct field field = field_of(reader, ROLE_DURATION);
    rt_weight value;
    if (!field.length || !numeral_try(field, reader->ends.mark, &value))
        return 0;
    double duration = (double)value * (double)reader->duration_unit;
    return duration > 0 && duration < (double)LONGEST_FLOW ? (int64_t)(duration + 0.5) : 0;
}

static struct lifetime read_lifetime(struct time_reader *reader, int64_t time)
{
    if (reader->role == ROLE_LAST) {
        int64_t duration = read_duration(reader);
        return (struct lifetime){duration < time ? time - duration : time, time};
    }
    int64_t last;
    if (columns_have(reader->columns, ROLE_LAST) &&
        read_moment(reader, &reader->ends, ROLE_LAST, &last) == 0 && last >= time &&
        last - time < LONGEST_FLOW)
        return (struct lifetime){time, last};
    return (struct lifetime){time, time + read_duration(reader)};
}

int times_read(struct time_reader *reader, struct flow_row *row, struct lifetime *life)
{
    *life = (struct lifetime){0};
    if (reader->role == ROLES)
        return 0;
    if (read_moment(reader, &reader->times, reader->role, &row->start) < 0)
        return -1;
    row->end = row->start;
    row->timed = true;
    if (!columns_have(reader->columns, ROLE_END)) {
        *life = read_lifetime(reader, row->start);
        return 0;
    }
    *life = (struct lifetime){row->start, row->start};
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

int times_spread(const struct table *table, const struct flow_row *row, struct lifetime life,
                 int64_t length, flow_row_receiver *receive, void *context)
{
    assert(length > 0 && life.last > life.first);
    if ((life.last - life.first) / length > MAX_SPREAD_WINDOWS)
        return row_failure(table,
                           "the flow lasts for more than the limit of %s windows: give a longer "
                           "--window, or leave out --spread",
                           number_grouped(MAX_SPREAD_WINDOWS).text);
    struct flow_row part = *row;
    struct counts given = {0};
    int status = 0;
    for (int64_t from = life.first, to; from < life.last && !status; from = to) {
        int64_t left = length - (from - window_start_of(from, length));
        to = left < life.last - from ? from + left : life.last;
        rt_weight share = (rt_weight)(to - life.first) / (rt_weight)(life.last - life.first);
        for (size_t kind = 0; kind < WEIGHT_KINDS; kind++) {
            rt_weight whole = row->counts.of[kind];
            rt_weight due = to == life.last ? whole : weight_share(whole, share);
            part.counts.of[kind] = kind == WEIGHT_FLOWS && whole == 1 ? 1 : due - given.of[kind];
            given.of[kind] = due;
        }
        part.start = part.end = from;
        status = counts_are_zero(&part.counts) ? 0 : receive(context, &part);
    }
    return status;
}
