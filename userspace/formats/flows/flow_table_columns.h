// SPDX-License-Identifier: MIT
/* Which column of a flow table holds what: by --columns, by heading, or by position. */
#pragma once

#include "userspace/formats/flows/flow_table_headings.h"
#include "userspace/formats/flows/producers.h"

/* What the columns are found from. */
struct column_search {
    struct table *table;
    const struct table_options *options;
    struct column_choice choices[ROLES];
    bool by_address;                 /* address columns win over rack columns */
    const struct producer *implying; /* that gave the table its header, or NULL */
    struct flow_headings headings;
};

struct flow_columns {
    const struct producer *producer;
    size_t of[ROLES]; /* or NO_COLUMN */

    /* Guesses, for flow_table_remarks.h to own up to. */
    enum weight_kind vague;   /* a pair of counts whose headings leave the direction open */
    enum weight_kind unsplit; /* a count of both directions with nothing to split it by */
    size_t counter;           /* a column that counts up, and so may number the rows */
};

/* A table_kind's is_header, with the choices as its context. */
bool flow_columns_is_header(const struct record *record, const void *choices);

/* May take the table's header. Call it again when that has grown. Leaves the ends open only in a
 * known producer's records, of which later ones may have them. */
int flow_columns_find(struct column_search *search, struct flow_columns *columns);

static inline bool columns_have(const struct flow_columns *columns, enum role role)
{
    return columns->of[role] != NO_COLUMN;
}

/* ROLES if the column has none. */
enum role columns_role_of(const struct flow_columns *columns, size_t column);

/* Whether the producer is known to write this column, and not for counting. */
bool column_is_spare(const struct table *table, const struct producer *producer, size_t column);

/* Finds the columns of packets and bytes, in each direction. */
int flow_directions_find(const struct column_search *search, struct flow_columns *columns);

/* The column that is headed as the reply's packets or bytes, used or not. */
size_t flow_reply_column(const struct column_search *search, enum weight_kind kind);

/* The first column with one of `keys`. Refuses a header in which another has the same. */
int find_heading(const struct column_search *search, const char *keys, enum role role,
                 size_t *column);
