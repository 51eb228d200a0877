// SPDX-License-Identifier: MIT
/* From the text of a source or destination to the name of its rack. */
#pragma once

#include "userspace/formats/tables/name.h"
#include "userspace/model/rack_map.h"

struct end_reader {
    struct table *table;
    const struct rack_map *map; /* NULL leaves addresses as they are */
    bool numbered;              /* racks are whole numbers, so 7.0 is rack 7 */
    bool raw;    /* the ends are as a program logged them, and not yet the names of racks */
    bool listed; /* the map is a racks file's */
    bool among_addresses; /* so a name that it does not list is a host's */
    enum decimal_mark mark;
    bool placeholder_reported, host_reported;
    struct known_end *known; /* a cache, or NULL */
};

struct end_storage {
    struct name_text name;
    struct prefix_text prefix;
};

/* Lets these columns of the table's sample show what the ends are. */
void ends_plan(struct end_reader *reader, size_t src, size_t dst, bool listed);

/* The rack for a field of the table's row. It lives in the field, the map or
 * `storage`. NULL on a failure. */
const char *end_read(struct end_reader *reader, struct field field, struct end_storage *storage);

void end_reader_clear(struct end_reader *reader);
