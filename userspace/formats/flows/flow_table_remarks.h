// SPDX-License-Identifier: MIT
/* What to tell the user of how a flow table's columns were read. */
#pragma once

#include "userspace/formats/flows/flow_table_rules.h"
#include "userspace/formats/flows/flow_table_weights.h"

/* With --verbose: the producer, and the use of every column. */
void remark_on_roles(const struct table *table, const struct flow_columns *columns,
                     const struct row_filter *filter);

/* Warns of each guess, and of traffic in columns that went unused. `asked` may be WEIGHT_KINDS. */
void remark_on_guesses(const struct column_search *search, const struct weight_reader *weights,
                       enum weight_kind asked);
