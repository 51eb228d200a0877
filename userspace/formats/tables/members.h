// SPDX-License-Identifier: MIT
/* Records that name their fields, as JSON objects and lines of key=value do. Each name becomes a
 * column when it is first seen, so these records read as the rows of a table whose header grows. */
#pragma once

#include "userspace/formats/tables/record.h"
#include "userspace/model/names.h"

enum { MAX_MEMBERS = 10000, MAX_MEMBER_NAME_BYTES = 255 };

/* All zeros has no columns. It must always fill the same record. */
struct members {
    struct names names; /* numbered as the columns */
    struct member {
        size_t length;
        uint32_t next; /* the column that last came after this one, plus one */
    } * items;
    size_t capacity;
    uint32_t first, last; /* columns plus one: that the last record began with; that was put last */
    uint32_t *filled;     /* the columns of the record that have text */
    size_t filled_capacity;
    bool too_many;
};

/* Empties the record, with room for `bytes` of text. */
void members_begin(struct members *members, struct record *record, size_t bytes);

/* The column of a name, which the record then has. NO_COLUMN, and `too_many`, past the limit. */
size_t members_column(struct members *members, struct record *record, const char *name,
                      size_t length);

static inline void members_put(struct members *members, struct record *record, size_t column,
                               struct field field)
{
    if (!field.length)
        return;
    if (!record->fields[column].length)
        members->filled[record->filled++] = (uint32_t)column;
    record->fields[column] = field;
}

/* Appends the names that `header` lacks. They live in `members`. */
void members_extend_header(const struct members *members, struct record *header);

void members_clear(struct members *members);
