// SPDX-License-Identifier: MIT
/* What is known of the programs that write flow tables: one row of data for each.
 *
 * Headings are written as heading_key gives them, best first, with spaces between them. In the
 * headings of counts, * stands for any word for bytes or for packets, so one serves for both. */
#pragma once

#include "userspace/formats/flows/roles.h"
#include "userspace/formats/flows/table_options.h"

/* As a producer's headings for a role: it has no such column, whatever its headings suggest. */
#define NO_HEADING "-"

enum { PRODUCER_RULES = 3 };

/* Rows to leave out, by what one column says. */
struct row_rule {
    const char *headings, *values;
    enum {
        RULE_ONLY,     /* rows with other values are no flows */
        RULE_NO_FLOW,  /* rows with these values are no flows */
        RULE_REJECTED, /* they are flows that were not let through */
        RULE_INTERIM,  /* they are running totals, which a later row repeats */
    } effect;
};

struct producer {
    const char *name;
    /* It is recognized by having all of these headings, and none that is marked with a !. A |
     * begins another such set. */
    const char *signs;
    /* Or, where it writes no header, by a row: the headings of its first columns, some with =GLOB.
     */
    const char *implied;

    /* Tried before those of plain tables. Those of ends serve any other table too. */
    const char *headings[ROLES];
    /* Pairs of counts, as SENT/REPLY. They serve any other table too. */
    const char *directions;
    const char *both;  /* counts that are known to sum both directions */
    const char *spare; /* globs for columns that look like traffic and are not to be counted */
    struct row_rule rules[PRODUCER_RULES];

    enum sampling sampling; /* what to do about a sampling rate, if that is known */
    bool merges_directions; /* a row for both directions has the flows of both */
    const char *caveat;     /* a warning for each of its files */
};

/* Any table: the headings that people choose. */
extern const struct producer plain_table;

/* Ends with a row that has no name. */
extern const struct producer producers[];

/* &plain_table if no producer's signs are there. */
const struct producer *producer_of_header(const struct heading_index *headings);

/* Gives a table without a header that of the producer whose rows it has. NULL if there is none. */
const struct producer *producer_of_rows(struct table *table);
