// SPDX-License-Identifier: MIT
/* From the text of a source or destination to the name of its rack. */
#pragma once

#include "userspace/formats/tables/name.h"
#include "userspace/model/rack_map.h"

struct end_reader {
    struct table *table;
    const struct rack_map *map; /* NULL leaves addresses as they are */
    bool numbered;              /* racks are whole numbers, so 7.0 is rack 7 */
    enum decimal_mark mark;
    bool placeholder_reported;
    struct known_end *known; /* a cache, or NULL */
};

struct end_storage {
    struct name_text name;
    struct prefix_text prefix;
};

/* Whether the table's sample has only whole numbers in these columns. */
bool ends_are_numbered(const struct table *table, size_t src, size_t dst);

/* The rack for a field of the table's row that is not empty. It lives in the field, the map or
 * `storage`. NULL on a failure. */
const char *end_read(struct end_reader *reader, struct field field, struct end_storage *storage);

void end_reader_clear(struct end_reader *reader);
