// SPDX-License-Identifier: MIT
/* Rows that are no traffic: rejected flows, and records of other kinds. */
#pragma once

#include "userspace/formats/flows/flow_table_columns.h"

/* All zeros leaves nothing out. */
struct row_filter {
    struct applied_rule {
        const struct row_rule *rule;
        size_t column;
        /* Values recur: the last one that was let pass, and the last that was not. */
        struct heading_key last[2];
    } rules[PRODUCER_RULES + 1];
    size_t count;
    struct {
        uint64_t rows, first_line;
    } left_out[RULE_INTERIM + 1];
};

/* Call it again when the columns have changed. */
void filter_plan(struct row_filter *filter, const struct column_search *search,
                 const struct flow_columns *columns);

/* Counts the row if it is to be left out. */
bool filter_drops(struct row_filter *filter, const struct record *row);

bool filter_uses(const struct row_filter *filter, size_t column);

/* Says what was left out. Records that are no flows are worth a warning only if no row `counted`.
 */
void filter_report(const struct row_filter *filter, const struct table *table, bool counted);
