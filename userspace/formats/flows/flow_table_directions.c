// SPDX-License-Identifier: MIT
/* A row may count one direction, both apart, or both together beside one of them. */
#include "userspace/formats/flows/flow_table_columns.h"

#include "userspace/formats/tables/numeral.h"

#include <string.h>

/* To NetFlow "in" is what the source sent, and to Splunk it is what the source got. */
static const char VAGUE_DIRECTIONS[] =
    "in*/out* */out* *out/*in outbound*/inbound* tx*/rx* *tx/*rx up*/down* *up/*down "
    "upload*/download* uplink*/downlink* egress*/ingress*";

/* Beside the count of one direction, these are the sum of both. */
static const char TOTALS[] = "bidirectional* tot* total* *total network* sum* *";

struct pair {
    size_t sent, reply;
    bool vague;
    bool bare; /* the heading of what was sent names no direction */
};

/* The best pair of each sort that the table has. */
struct pairs_found {
    struct pair whole, sent, reply;
};

static void try_directions(const struct heading_index *counts, const char *directions,
                           struct pairs_found *found)
{
    bool vague = directions == VAGUE_DIRECTIONS;
    for (struct heading_key sent; heading_next(&directions, &sent);) {
        char *reply = strchr(sent.text, '/');
        *reply++ = '\0';
        struct pair pair = {heading_index_find(counts, sent.text, NULL),
                            heading_index_find(counts, reply, NULL), vague,
                            strcmp(sent.text, "*") == 0};
        struct pair *best = pair.sent == NO_COLUMN    ? &found->reply
                            : pair.reply == NO_COLUMN ? &found->sent
                                                      : &found->whole;
        if (best->sent == NO_COLUMN && best->reply == NO_COLUMN &&
            !(pair.bare && best != &found->whole))
            *best = pair;
    }
}

static struct pairs_found find_pairs(const struct heading_index *counts,
                                     const struct producer *producer)
{
    const struct pair none = {.sent = NO_COLUMN, .reply = NO_COLUMN};
    struct pairs_found found = {none, none, none};
    /* Most tables have just the bare heading, which makes no pair. */
    if (counts->keys.count == (heading_index_find(counts, "*", NULL) != NO_COLUMN))
        return found;
    try_directions(counts, producer->directions, &found);
    try_directions(counts, plain_table.directions, &found);
    try_directions(counts, VAGUE_DIRECTIONS, &found);
    for (producer = producers; producer->name; producer++)
        try_directions(counts, producer->directions, &found);
    return found;
}

/* Whether in the sample `total` is never less than `part`, and with `rest` is their very sum. */
static bool is_total(const struct sample *sample, size_t total, size_t part, size_t rest)
{
    if (total == NO_COLUMN || part == NO_COLUMN || total == part)
        return false;
    for (size_t r = 0; r < sample->row_count; r++) {
        const struct record *row = &sample->rows[r];
        uint64_t sum, one, other;
        if (!numeral_digits(record_field(row, total), &sum) ||
            !numeral_digits(record_field(row, part), &one))
            continue;
        if (sum < one || (numeral_digits(record_field(row, rest), &other) && sum - one != other))
            return false;
    }
    return true;
}

static size_t find_total(const struct heading_index *counts, const struct producer *producer)
{
    size_t known = heading_index_find(counts, producer->both, NULL);
    return known != NO_COLUMN ? known : heading_index_find(counts, TOTALS, NULL);
}

/* Returns whether the plain headings of the table stand for both directions. */
static bool find_both_ways(const struct column_search *search, enum weight_kind kind,
                           struct pairs_found found, struct flow_columns *columns)
{
    const struct sample *sample = &search->table->sample;
    size_t total = find_total(&search->headings.counts[kind], columns->producer);
    struct pair pair = found.whole;
    if (pair.sent == NO_COLUMN)
        pair = is_total(sample, total, found.sent.sent, NO_COLUMN) ? found.sent : found.reply;
    bool whole = pair.sent != NO_COLUMN && pair.reply != NO_COLUMN;
    bool summed =
        whole ? is_total(sample, total, pair.sent, pair.reply)
              : is_total(sample, total, pair.sent == NO_COLUMN ? pair.reply : pair.sent, NO_COLUMN);
    if (!whole && !summed)
        return false;
    columns->of[role_sent(kind)] = pair.sent;
    columns->of[role_reply(kind)] = pair.reply;
    columns->of[role_both(kind)] = summed ? total : NO_COLUMN;
    if (pair.vague)
        columns->vague = kind;
    return !pair.bare;
}

static int find_one_way(const struct column_search *search, enum weight_kind kind, struct pair lone,
                        bool beside_split, struct flow_columns *columns)
{
    const struct heading_index *counts = &search->headings.counts[kind];
    enum role role = role_sent(kind);
    size_t column =
        heading_index_find(&search->headings.all, columns->producer->headings[role], NULL);
    if (column == NO_COLUMN && find_heading(search, plain_table.headings[role], role, &column) < 0)
        return -1;
    size_t total = find_total(counts, columns->producer);
    if (column == NO_COLUMN)
        column = lone.sent != NO_COLUMN ? lone.sent : total;
    if (column == NO_COLUMN || columns_role_of(columns, column) != ROLES)
        return 0;
    columns->of[beside_split && column == total ? role_both(kind) : role] = column;
    if (!beside_split && (column == heading_index_find(counts, columns->producer->both, NULL) ||
                          column == heading_index_find(counts, plain_table.both, NULL)))
        columns->unsplit = kind;
    return 0;
}

int flow_directions_find(const struct column_search *search, struct flow_columns *columns)
{
    const struct column_choice *choices = search->choices;
    /* A column that the user chose is not second-guessed by the columns that go with it. */
    bool one_way =
        choices[ROLE_PACKETS].kind > CHOICE_NONE || choices[ROLE_BYTES].kind > CHOICE_NONE;
    struct pairs_found found[WEIGHT_KINDS];
    bool split = false;
    for (enum weight_kind kind = WEIGHT_PACKETS; kind < WEIGHT_KINDS; kind++) {
        found[kind] = find_pairs(&search->headings.counts[kind], columns->producer);
        if (!one_way && !choices[role_sent(kind)].kind && !choices[role_reply(kind)].kind)
            split |= find_both_ways(search, kind, found[kind], columns);
    }
    for (enum weight_kind kind = WEIGHT_PACKETS; kind < WEIGHT_KINDS; kind++) {
        struct pair lone =
            found[kind].whole.sent != NO_COLUMN ? found[kind].whole : found[kind].sent;
        if (!choices[role_sent(kind)].kind && !columns_have(columns, role_sent(kind)) &&
            !columns_have(columns, role_both(kind)) &&
            find_one_way(search, kind, lone, split, columns) < 0)
            return -1;
    }
    return 0;
}

size_t flow_reply_column(const struct column_search *search, enum weight_kind kind)
{
    return find_pairs(&search->headings.counts[kind], &plain_table).whole.reply;
}
