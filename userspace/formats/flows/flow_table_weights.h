// SPDX-License-Identifier: MIT
/* A row's flows, packets and bytes, in each direction. */
#pragma once

#include "userspace/formats/flows/flow_table_columns.h"

struct weight_reader {
    const struct table *table;
    const struct flow_columns *columns;
    enum role role[WEIGHT_KINDS]; /* of what was sent; ROLES where there is no column */
    struct counts fixed;          /* what a row counts for there */
    bool two_way;                 /* a row also has what its destination sent back */
    enum sampling sampling;
    enum decimal_mark mark;
    uint64_t first_sampled_line; /* with a rate that was not applied, or 0 */
    struct excerpt first_rate;
    uint64_t first_gap_line; /* of a record that lacks the count of `gap_role`, or 0 */
    enum role gap_role;
};

/* Sets all but what the rows have shown so far. Call it again when the columns have changed. */
void weights_plan(struct weight_reader *reader, const struct table *table,
                  const struct flow_columns *columns, const struct table_options *options);

/* Refuses a table that cannot give the weight `asked`, which may be WEIGHT_KINDS. */
int weights_check(const struct weight_reader *reader, enum weight_kind asked);

/* Reads the table's row: what was sent, and in a two-way table the reply. A direction of those that
 * has neither packets nor bytes is no flow, unless both are so. */
int weights_read(struct weight_reader *reader, struct counts *sent, struct counts *reply);

/* Flow logs put a dash where they have nothing. */
static inline bool field_is_absent(struct field field)
{
    return field.length == 0 || (field.length == 1 && *field.text == '-');
}

static inline bool counts_are_zero(const struct counts *counts)
{
    return counts->of[WEIGHT_FLOWS] == 0 && counts->of[WEIGHT_PACKETS] == 0 &&
           counts->of[WEIGHT_BYTES] == 0;
}

/* A share, from 0 to 1, of an amount. That of a whole number is rounded down to one. */
static inline rt_weight weight_share(rt_weight amount, rt_weight share)
{
    bool whole = amount < (rt_weight)UINT64_MAX && amount == (rt_weight)(uint64_t)amount;
    /* 3 × 1/3 may come out just below 1. */
    return whole ? (rt_weight)(uint64_t)(amount * share + (rt_weight)1e-6) : amount * share;
}
