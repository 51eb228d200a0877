// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/flow_table_remarks.h"

#include "userspace/base/number.h"
#include "userspace/formats/tables/numeral.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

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

struct column_list {
    char text[1024];
    size_t length, count, last;
};

static void list_column(struct column_list *list, const struct table *table, size_t column)
{
    bool full = list->length + 2 * sizeof(struct excerpt) > sizeof list->text;
    if (!full)
        list->length += (size_t)sprintf(list->text + list->length, "%s%s", list->count ? ", " : "",
                                        column_name(table, column).text);
    else
        snprintf(list->text + list->length, sizeof list->text - list->length, ", ...");
    list->count++;
    list->last = column;
}

void remark_on_roles(const struct table *table, const struct flow_columns *columns,
                     const struct row_filter *filter)
{
    const char *name = table->text.name;
    if (message_verbosity() < VERBOSITY_VERBOSE)
        return;
    message_detail("%s: read as %s", name,
                   columns_have(columns, ROLE_END) ? "demand" : columns->producer->name);
    struct column_list unused = {0};
    for (size_t column = 0; column < table->sample.width; column++) {
        enum role role = columns_role_of(columns, column);
        if (role != ROLES || filter_uses(filter, column))
            message_detail("  column %s: %s", column_name(table, column).text,
                           role == ROLES ? "whether the row is traffic" : role_meaning(role));
        else
            list_column(&unused, table, column);
    }
    if (unused.count)
        message_detail("  unused: %s", unused.text);
}

static bool could_be_weight(const struct table *table, size_t column)
{
    static const char no_weights[] = "unnamed:0 index";
    const struct record *header = &table->sample.header;
    struct field heading = record_field(header, column);
    bool pandas_index = header->count && column == 0 && !heading.length;
    return !pandas_index && heading_rank(heading_key(heading.text).text, no_weights) == NO_COLUMN &&
           sample_column_is_numeric(&table->sample, column);
}

/* A member that came only after the sample is judged by its name alone. */
static bool holds_traffic(const struct table *table, size_t column)
{
    const struct sample *sample = &table->sample;
    if (!heading_looks_like_traffic(record_field(&sample->header, column).text))
        return false;
    for (size_t r = 0; r < sample->row_count; r++) {
        struct field field = record_field(&sample->rows[r], column);
        if (numeral_is_number(field) && strpbrk(field.text, "123456789"))
            return true;
    }
    return table->syntax != SYNTAX_DELIMITED && !sample->whole &&
           sample_column_is_empty(sample, column);
}

/* Who chose among the columns of packets or of bytes knows of the others, but perhaps not that one
 * of them is the reply. */
static bool was_passed_over(const struct column_search *search, size_t column)
{
    const struct column_choice *choices = search->choices;
    if (choices[ROLE_WEIGHT].kind > CHOICE_NONE || choices[ROLE_REPLY_PACKETS].kind ||
        choices[ROLE_REPLY_BYTES].kind)
        return true;
    if (!choices[ROLE_PACKETS].kind && !choices[ROLE_BYTES].kind)
        return false;
    return column != flow_reply_column(search, WEIGHT_PACKETS) &&
           column != flow_reply_column(search, WEIGHT_BYTES);
}

static void warn_of_unused(const struct column_search *search, const struct weight_reader *weights)
{
    const struct table *table = search->table;
    const struct flow_columns *columns = weights->columns;
    bool unweighed = weights->role[WEIGHT_FLOWS] == ROLES &&
                     weights->role[WEIGHT_PACKETS] == ROLES &&
                     weights->role[WEIGHT_BYTES] == ROLES && !columns->producer->caveat;
    struct column_list unused = {0};
    for (size_t column = 0; column < table->sample.width; column++)
        if (columns_role_of(columns, column) == ROLES && column != columns->counter &&
            !column_is_spare(table, columns->producer, column) &&
            (unweighed ? could_be_weight(table, column)
                       : holds_traffic(table, column) && !was_passed_over(search, column)))
            list_column(&unused, table, column);
    if (unused.count && unweighed)
        message_warning("%s: each row counts as one flow and one packet, and the numbers in "
                        "column%s %s are unused: to weigh by them, give --columns weight=%s",
                        table->text.name, plural(unused.count), unused.text,
                        column_argument(table, unused.last).text);
    else if (unused.count)
        message_warning("%s: the numbers in column%s %s look like traffic, and are unused: name "
                        "what is to count with --columns, as bytes, packets, reply-bytes or "
                        "reply-packets",
                        table->text.name, plural(unused.count), unused.text);
}

static bool varies(const struct sample *sample, size_t column)
{
    for (size_t r = 1; r < sample->row_count; r++)
        if (strcmp(record_field(&sample->rows[r], column).text,
                   record_field(&sample->rows[0], column).text) != 0)
            return true;
    return false;
}

/* Rows with times are flow records. Without, they are likely sums, one for each pair. */
static void warn_of_sums(const struct weight_reader *weights)
{
    const struct table *table = weights->table;
    const struct flow_columns *columns = weights->columns;
    enum weight_kind kind = weights->role[WEIGHT_BYTES] != ROLES ? WEIGHT_BYTES : WEIGHT_PACKETS;
    if (weights->role[WEIGHT_FLOWS] != ROLES || weights->role[kind] == ROLES ||
        columns_have(columns, ROLE_TIME) || columns_have(columns, ROLE_LAST))
        return;
    size_t column = columns->of[weights->role[kind]];
    if (varies(&table->sample, column))
        message_warning("%s: each row counts as one flow, and the numbers in column %s are unused: "
                        "to weigh by them, give --weight %s",
                        table->text.name, column_name(table, column).text, weight_names[kind]);
}

static void warn_of_counter(const struct table *table, const struct flow_columns *columns)
{
    struct excerpt name = column_name(table, columns->counter);
    struct excerpt argument = column_argument(table, columns->counter);
    enum role role = columns_role_of(columns, columns->counter);
    if (!table->sample.header.count)
        message_warning("%s: column %s counts up from row to row, and is taken for %s: give "
                        "--columns src=2,dst=3 if it numbers the rows, or --columns "
                        "src=1,dst=2,weight=3 if not",
                        table->text.name, name.text,
                        role == ROLES ? "the row's number" : role_meaning(role));
    else
        message_warning(
            "%s: column %s counts up from row to row, and is taken for %s: give "
            "--columns weight=none if it numbers the rows, or --columns weight=%s if not",
            table->text.name, name.text, role == ROLES ? "the row's number" : role_meaning(role),
            argument.text);
}

/* Whether most rows are two flows with one pair of ports, as nfdump -b makes them. */
static bool lacks_replies(const struct weight_reader *weights)
{
    const struct flow_columns *columns = weights->columns;
    const struct sample *sample = &weights->table->sample;
    if (weights->two_way || !columns->producer->merges_directions)
        return false;
    size_t pairs = 0;
    for (size_t r = 0; r < sample->row_count; r++)
        pairs +=
            strcmp(record_field(&sample->rows[r], columns->of[ROLE_FLOWS]).text, "2") == 0 &&
            strpbrk(record_field(&sample->rows[r], columns->of[ROLE_SRC_PORT]).text, "123456789");
    return 2 * pairs > sample->row_count;
}

static void warn_of_directions(const struct weight_reader *weights, enum weight_kind asked)
{
    const struct table *table = weights->table;
    const struct flow_columns *columns = weights->columns;
    const char *name = table->text.name;
    if (columns->vague != WEIGHT_KINDS) {
        bool by_reply = !columns_have(columns, role_sent(columns->vague));
        size_t column =
            columns->of[by_reply ? role_reply(columns->vague) : role_sent(columns->vague)];
        message_warning("%s: taking column %s for what the %s sent: to settle the directions, name "
                        "them, as in --columns %s=COLUMN,%s=COLUMN",
                        name, column_name(table, column).text, by_reply ? "destination" : "source",
                        role_name(role_sent(columns->vague)),
                        role_name(role_reply(columns->vague)));
    }
    if (columns->unsplit != WEIGHT_KINDS)
        message_warning("%s: column %s sums both directions, and all of it counts from source to "
                        "destination: export the counts of each direction too",
                        name, column_name(table, columns->of[role_sent(columns->unsplit)]).text);
    for (enum weight_kind kind = WEIGHT_PACKETS; kind < WEIGHT_KINDS; kind++)
        if ((asked == kind || asked == WEIGHT_KINDS) && weights->role[kind] == role_both(kind) &&
            !columns_have(columns, role_reply(kind)))
            message_warning("%s: column %s sums both directions, and is split between them as the "
                            "%s are: for exact %s, export those of each direction too",
                            name, column_name(table, columns->of[role_both(kind)]).text,
                            weight_names[kind == WEIGHT_BYTES ? WEIGHT_PACKETS : WEIGHT_BYTES],
                            weight_names[kind]);
    if (lacks_replies(weights))
        message_warning(
            "%s: most rows are two flows, as nfdump -b joins them, but no column has the "
            "replies: leave out -b, or add %%opkt and %%obyt to the format",
            name);
}

void remark_on_guesses(const struct column_search *search, const struct weight_reader *weights,
                       enum weight_kind asked)
{
    const struct table *table = search->table;
    const struct flow_columns *columns = weights->columns;
    if (columns->producer->caveat)
        message_warning("%s: %s", table->text.name, columns->producer->caveat);
    if (columns->counter != NO_COLUMN)
        warn_of_counter(table, columns);
    warn_of_directions(weights, asked);
    if (weights->first_sampled_line)
        text_warning(
            &table->text, weights->first_sampled_line,
            "the sampling rate is %s, and packets and bytes are counted as they stand: give "
            "--sampling scale to multiply them by each row's rate, or --sampling keep if "
            "the exporter has done that",
            weights->first_rate.text);
    if (weights->first_gap_line)
        text_warning(&table->text, weights->first_gap_line,
                     "this record has no %s, so it and any like it count for 0 %s",
                     column_name(table, columns->of[weights->gap_role]).text,
                     role_name(weights->gap_role));
    warn_of_unused(search, weights);
    if (asked == WEIGHT_FLOWS)
        warn_of_sums(weights);
}
