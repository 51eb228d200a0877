// SPDX-License-Identifier: MIT
/* Which column of a link list, or of an inventory's export of cables, holds what. */
#pragma once

#include "userspace/formats/tables/table.h"

/* NO_COLUMN for each that the file lacks. */
struct link_columns {
    size_t ends[2], ports[2], devices[2];
    size_t change; /* of what optimize --current writes */
    size_t status, type, end_types[2];

    bool cables;   /* it lists every cable of a site, and only some of those are links */
    bool any_laid; /* some are connected, so planned ones are not part of the wiring */
    bool guessed;  /* it has no header, and more columns than the ends */
    bool rackless; /* an export without racks, whose devices stand for them */
    size_t
        port_place; /* which number of a port's name is the port's, counting back from the last */
};

/* A table_kind's is_header. */
bool link_columns_is_header(const struct record *record, const void *unused);

/* May take the table's header. */
int link_columns_find(struct table *table, struct link_columns *columns);

/* Whether the first row has no rack of the others, as a header would not. */
bool link_columns_first_row_stands_alone(const struct sample *sample, const size_t ends[2]);

/* The number of the port at one end of a row: 3 for 3, swp3 or Ethernet1/3. 0 if it has none. */
uint32_t link_port(const struct link_columns *columns, const struct record *row, size_t end);

enum cable_use {
    CABLE_LINK,
    CABLE_INSIDE,
    CABLE_UNRACKED,
    CABLE_PLANNED,
    CABLE_NO_DATA,
    CABLE_USES
};
enum cable_use cable_use_of(struct link_columns *columns, const struct record *row);
