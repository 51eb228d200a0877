// SPDX-License-Identifier: MIT
/* Which column of a racks file holds what. */
#pragma once

#include "userspace/formats/tables/table.h"

enum { PREFIX_COLUMNS = 8 };

/* NO_COLUMN for each that the file lacks. */
struct racks_columns {
    size_t rack, site, location;
    size_t prefixes[PREFIX_COLUMNS];
    bool addresses; /* the headings speak of addresses, so 10.1.2.3/24 is a host */
    bool devices;   /* a NetBox export, where even 10.1.2.0/31 is one */
    bool guessed;   /* another column could be the rack */
};

/* A table_kind's is_header. */
bool racks_columns_is_header(const struct record *record, const void *unused);

/* May take the table's header. */
int racks_columns_find(struct table *table, struct racks_columns *columns);

/* Without a header, each row may have its two fields in either order. */
void racks_columns_fit_row(struct racks_columns *columns, const struct record *row);
