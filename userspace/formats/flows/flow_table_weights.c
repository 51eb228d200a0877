// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_table_weights.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static enum role role_of(enum weight_kind kind)
{
    return (enum role)(ROLE_FLOWS + kind);
}

static bool has(const struct flow_columns *columns, enum role role)
{
    return columns->of[role] != NO_COLUMN;
}

int weight_plan_make(const struct table *table, const struct flow_columns *columns,
                     enum weight_kind asked, struct weight_plan *plan)
{
    /* A row that sums several flows is not one packet. */
    *plan = (struct weight_plan){
        .fixed = {{[WEIGHT_FLOWS] = 1, [WEIGHT_PACKETS] = !has(columns, ROLE_FLOWS)}},
        .two_way = has(columns, ROLE_REPLY_PACKETS) || has(columns, ROLE_REPLY_BYTES)};
    for (enum weight_kind kind = WEIGHT_FLOWS; kind < WEIGHT_KINDS; kind++) {
        plan->role[kind] = has(columns, role_of(kind)) ? role_of(kind)
                           : has(columns, ROLE_WEIGHT) ? ROLE_WEIGHT
                                                       : ROLES;
        if (kind == asked && plan->role[kind] == ROLES && plan->fixed.of[kind] == 0 &&
            table->sample.row_count > 0)
            return failure("%s has no column of %s: name one with --columns %s=COLUMN, or choose "
                           "another --weight",
                           table->text.name, weight_names[kind], weight_names[kind]);
    }
    return 0;
}

/* The heading, or else the position. */
static struct excerpt column_name(const struct table *table, size_t column)
{
    struct excerpt name = excerpt_of(record_field(&table->sample.header, column).text);
    if (!*name.text)
        snprintf(name.text, sizeof name.text, "%zu", column + 1);
    return name;
}

/* As a shell and --columns would take it. */
static struct excerpt column_argument(const struct table *table, size_t column)
{
    struct excerpt name = column_name(table, column);
    bool plain = isalpha((uint8_t)*name.text);
    for (const char *at = name.text; *at; at++)
        plain &= isalnum((uint8_t)*at) || strchr("_-.", *at);
    if (!plain)
        snprintf(name.text, sizeof name.text, "%zu", column + 1);
    return name;
}

static bool could_be_weight(const struct table *table, const struct flow_columns *columns,
                            size_t column)
{
    static const char no_weights[] = "unnamed:0 index srcport dstport sport dport sourceport "
                                     "destinationport proto protocol";
    const struct record *header = &table->sample.header;
    for (enum role role = ROLE_SRC; role < ROLES; role++)
        if (columns->of[role] == column)
            return false;
    struct field heading = record_field(header, column);
    bool pandas_index = header->count && column == 0 && !heading.length;
    return !pandas_index && heading_rank(heading_key(heading.text).text, no_weights) == NO_COLUMN &&
           sample_column_is_numeric(&table->sample, column);
}

static void warn_of_unused_numbers(const struct table *table, const struct flow_columns *columns)
{
    char list[512] = "";
    size_t length = 0, count = 0, last = 0;
    for (size_t column = 0; column < table->sample.width && length < sizeof list; column++)
        if (could_be_weight(table, columns, column)) {
            length += (size_t)snprintf(list + length, sizeof list - length, "%s%s",
                                       count++ ? ", " : "", column_name(table, column).text);
            last = column;
        }
    if (count)
        message_warning("%s: each row counts as one flow and one packet, and the numbers in "
                        "column%s %s are unused: to weigh by them, give --columns weight=%s",
                        table->text.name, count > 1 ? "s" : "", list,
                        column_argument(table, last).text);
}

static bool varies(const struct sample *sample, size_t column)
{
    for (size_t r = 1; r < sample->row_count; r++)
        if (strcmp(record_field(&sample->rows[r], column).text,
                   record_field(&sample->rows[0], column).text) != 0)
            return true;
    return false;
}

void weight_plan_warn(const struct table *table, const struct flow_columns *columns,
                      enum weight_kind asked)
{
    if (has(columns, ROLE_WEIGHT) || has(columns, ROLE_FLOWS))
        return;
    if (!has(columns, ROLE_PACKETS) && !has(columns, ROLE_BYTES)) {
        warn_of_unused_numbers(table, columns);
        return;
    }
    /* Rows with times are flow records. Without, they are likely sums, one for each pair. */
    enum role role = has(columns, ROLE_BYTES) ? ROLE_BYTES : ROLE_PACKETS;
    if (asked == WEIGHT_FLOWS && !has(columns, ROLE_TIME) &&
        varies(&table->sample, columns->of[role]))
        message_warning("%s: each row counts as one flow, and the numbers in column %s are unused: "
                        "to weigh by them, give --weight %s",
                        table->text.name, column_name(table, columns->of[role]).text,
                        role_name(role));
}
