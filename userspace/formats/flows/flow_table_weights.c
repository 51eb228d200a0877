// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_table_weights.h"

#include "userspace/formats/tables/numeral.h"

enum { IPV6_HEADER_BYTES = 40 };

void weights_plan(struct weight_reader *reader, const struct table *table,
                  const struct flow_columns *columns, const struct table_options *options)
{
    reader->table = table;
    reader->columns = columns;
    /* A row that sums several flows is not one packet. */
    reader->fixed = (struct counts){
        {[WEIGHT_FLOWS] = 1, [WEIGHT_PACKETS] = !columns_have(columns, ROLE_FLOWS)}};
    reader->two_way = false;
    for (enum weight_kind kind = WEIGHT_FLOWS; kind < WEIGHT_KINDS; kind++) {
        bool both = kind != WEIGHT_FLOWS && columns_have(columns, role_both(kind));
        reader->two_way |=
            both || (kind != WEIGHT_FLOWS && columns_have(columns, role_reply(kind)));
        reader->role[kind] = columns_have(columns, role_sent(kind)) ? role_sent(kind)
                             : both                                 ? role_both(kind)
                             : columns_have(columns, ROLE_WEIGHT)   ? ROLE_WEIGHT
                                                                    : ROLES;
    }
    reader->sampling = options->sampling ? options->sampling : columns->producer->sampling;
    if (!reader->mark)
        reader->mark = options->decimal;
    for (enum role role = ROLE_WEIGHT; role <= ROLE_REPLY_BYTES; role++)
        numeral_learn(table, columns->of[role], 0, &reader->mark);
}

int weights_check(const struct weight_reader *reader, enum weight_kind asked)
{
    if (asked == WEIGHT_KINDS || reader->role[asked] != ROLES || reader->fixed.of[asked] != 0 ||
        reader->table->sample.row_count == 0)
        return 0;
    return failure("%s has no column of %s: name one with --columns %s=COLUMN, or choose another "
                   "--weight",
                   reader->table->text.name, weight_names[asked], weight_names[asked]);
}

static struct field field_of(const struct weight_reader *reader, enum role role)
{
    return record_field(&reader->table->row, reader->columns->of[role]);
}

static int read_amount(struct weight_reader *reader, enum role role, rt_weight *amount)
{
    struct field field = field_of(reader, role);
    if (field_is_absent(field) && role > ROLE_FLOWS) {
        /* Programs leave out the counts that they lack. In a plain table, a gap may be a slip. */
        bool expected = reader->columns->producer != &plain_table || role == ROLE_REPLY_PACKETS ||
                        role == ROLE_REPLY_BYTES;
        if (!expected && !reader->first_gap_line) {
            reader->first_gap_line = reader->table->row.line;
            reader->gap_role = role;
        }
        *amount = 0;
        if (expected || reader->table->syntax != SYNTAX_DELIMITED)
            return 0;
    }
    return numeral_read_amount(reader->table, field, role_name(role), &reader->mark, amount);
}

static int read_sent(struct weight_reader *reader, struct counts *counts)
{
    *counts = reader->fixed;
    enum role last = ROLES;
    for (size_t kind = 0; kind < WEIGHT_KINDS; kind++) {
        enum role role = reader->role[kind];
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

/* `sent` holds the total on entry, where that is all that the table has of it. */
static int split_directions(struct weight_reader *reader, enum weight_kind kind, rt_weight *sent,
                            rt_weight *reply)
{
    bool has_reply = columns_have(reader->columns, role_reply(kind));
    if (has_reply && read_amount(reader, role_reply(kind), reply) < 0)
        return -1;
    if (reader->role[kind] == role_both(kind)) {
        *sent -= *reply;
    } else if (!has_reply && columns_have(reader->columns, role_both(kind))) {
        if (read_amount(reader, role_both(kind), reply) < 0)
            return -1;
        *reply -= *sent;
    }
    if (*sent >= 0 && *reply >= 0)
        return 0;
    return row_failure(reader->table,
                       "one direction has more %s than the total of %s: correct the row, or name "
                       "the column to count with --columns %s=COLUMN",
                       weight_names[kind], field_of(reader, role_both(kind)).text,
                       weight_names[kind]);
}

/* Shares a total out as the other count is shared. A direction that has any gets at least 1. */
static void apportion(rt_weight *sent, rt_weight *reply, rt_weight other_sent,
                      rt_weight other_reply)
{
    rt_weight total = *sent;
    if (other_reply == 0)
        return;
    *reply = weight_share(total, other_reply / (other_sent + other_reply));
    if (*reply == 0 && total >= 2)
        *reply = 1;
    *sent = total - *reply;
}

static int read_reply(struct weight_reader *reader, struct counts *sent, struct counts *reply)
{
    const struct flow_columns *columns = reader->columns;
    for (enum weight_kind kind = WEIGHT_PACKETS; kind < WEIGHT_KINDS; kind++)
        if (split_directions(reader, kind, &sent->of[kind], &reply->of[kind]) < 0)
            return -1;
    bool was_sent = false, replied = false;
    for (enum weight_kind kind = WEIGHT_PACKETS; kind < WEIGHT_KINDS; kind++) {
        enum weight_kind other = kind == WEIGHT_BYTES ? WEIGHT_PACKETS : WEIGHT_BYTES;
        if (reader->role[kind] == role_both(kind) && !columns_have(columns, role_reply(kind)))
            apportion(&sent->of[kind], &reply->of[kind], sent->of[other], reply->of[other]);
        was_sent |= reader->role[kind] != ROLES && sent->of[kind] > 0;
        replied |= reply->of[kind] > 0;
    }
    if (!replied)
        return 0;
    if (reader->role[WEIGHT_PACKETS] == ROLES && !columns_have(columns, ROLE_REPLY_PACKETS))
        reply->of[WEIGHT_PACKETS] = reader->fixed.of[WEIGHT_PACKETS];
    rt_weight flows = reply->of[WEIGHT_FLOWS] = sent->of[WEIGHT_FLOWS];
    if (!was_sent &&
        (reader->role[WEIGHT_PACKETS] != ROLES || reader->role[WEIGHT_BYTES] != ROLES)) {
        *sent = (struct counts){0};
    } else if (columns->producer->merges_directions && flows >= 2) {
        reply->of[WEIGHT_FLOWS] = weight_share(flows, 0.5);
        sent->of[WEIGHT_FLOWS] -= reply->of[WEIGHT_FLOWS];
    }
    return 0;
}

/* Exporters write 0 for a rate that they do not know, and some write 1 in 1000 as 0.001. */
static int apply_sampling(struct weight_reader *reader, struct counts *sent, struct counts *reply)
{
    struct field field = field_of(reader, ROLE_SAMPLING);
    if (field_is_absent(field) || (field.length == 1 && (*field.text == '0' || *field.text == '1')))
        return 0;
    if (field.length > 2 && field.text[0] == '1' && (field.text[1] == ':' || field.text[1] == '/'))
        field = (struct field){field.text + 2, field.length - 2};
    rt_weight rate;
    if (reader->sampling == SAMPLING_UNKNOWN) {
        if (!reader->first_sampled_line && numeral_try(field, reader->mark, &rate) && rate != 0 &&
            rate != 1) {
            reader->first_sampled_line = reader->table->row.line;
            reader->first_rate = excerpt_of(field_of(reader, ROLE_SAMPLING).text);
        }
        return 0;
    }
    if (numeral_read_amount(reader->table, field, "the sampling rate", &reader->mark, &rate) < 0)
        return -1;
    for (enum weight_kind kind = WEIGHT_FLOWS; kind < WEIGHT_KINDS && rate > 0; kind++) {
        /* How many flows the samples missed, no rate can tell. */
        if (kind == WEIGHT_FLOWS && reader->role[kind] != ROLE_WEIGHT)
            continue;
        rt_weight factor = rate < 1 ? 1 / rate : rate;
        sent->of[kind] *= factor;
        reply->of[kind] *= factor;
        if (sent->of[kind] > MAX_AMOUNT || reply->of[kind] > MAX_AMOUNT)
            return row_failure(
                reader->table,
                "scaled by the rate %s, the %s are above the limit of 1e30: check it", field.text,
                weight_names[kind]);
    }
    return 0;
}

int weights_read(struct weight_reader *reader, struct counts *sent, struct counts *reply)
{
    *reply = (struct counts){0};
    if (read_sent(reader, sent) < 0 || (reader->two_way && read_reply(reader, sent, reply) < 0))
        return -1;
    bool sampled =
        columns_have(reader->columns, ROLE_SAMPLING) && reader->sampling != SAMPLING_KEEP;
    return sampled ? apply_sampling(reader, sent, reply) : 0;
}
