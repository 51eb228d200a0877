// SPDX-License-Identifier: MIT
/* Which flow a row is of, and who reported it. */
#pragma once

#include "userspace/formats/flows/flow_history.h"
#include "userspace/formats/flows/flow_table_times.h"

bool sighting_is_possible(const struct flow_columns *columns, const struct flow_history *history);

/* For one direction of the table's row, whose source and destination are `ends`. False if nothing
 * tells who reported it. */
bool sighting_of_row(const struct table *table, const struct flow_columns *columns,
                     struct flow_history *history, const struct field ends[2], bool reply,
                     const struct counts *counts, struct lifetime life,
                     struct flow_sighting *sighting);
