// SPDX-License-Identifier: MIT
#include "userspace/formats/tables/members.h"

#include "userspace/base/memory.h"

#include <string.h>

static const struct field EMPTY = {"", 0};

void members_begin(struct members *members, struct record *record, size_t bytes)
{
    while (record->filled > 0)
        record->fields[members->filled[--record->filled]] = EMPTY;
    if (bytes > record->byte_capacity)
        record->bytes = grow_array(record->bytes, &record->byte_capacity, bytes, 1);
    members->last = 0;
}

static size_t add_column(struct members *members, struct record *record, const char *name,
                         size_t length)
{
    size_t column = names_add_bytes(&members->names, name, length), count = column + 1;
    if (column < record->count)
        return column;
    assert(column == record->count);
    members->items = grow_array(members->items, &members->capacity, count, sizeof *members->items);
    members->items[column] = (struct member){length, 0};
    members->filled =
        grow_array(members->filled, &members->filled_capacity, count, sizeof *members->filled);
    record->fields = grow_array(record->fields, &record->field_capacity, count, sizeof EMPTY);
    record->fields[record->count++] = EMPTY;
    return column;
}

size_t members_column(struct members *members, struct record *record, const char *name,
                      size_t length)
{
    /* Programs write their members in one order, so the last record foretells most. */
    uint32_t last = members->last, guess = last ? members->items[last - 1].next : members->first;
    if (!guess || members->items[guess - 1].length != length ||
        memcmp(members->names.text[guess - 1], name, length) != 0) {
        members->too_many |= members->names.count > MAX_MEMBERS;
        if (members->too_many)
            return NO_COLUMN;
        guess = (uint32_t)add_column(members, record, name, length) + 1;
        *(last ? &members->items[last - 1].next : &members->first) = guess;
    }
    members->last = guess;
    return guess - 1;
}

void members_extend_header(const struct members *members, struct record *header)
{
    for (size_t column = header->count; column < members->names.count; column++) {
        header->fields =
            grow_array(header->fields, &header->field_capacity, column + 1, sizeof EMPTY);
        header->fields[column] =
            (struct field){members->names.text[column], members->items[column].length};
        header->filled = header->count = column + 1;
    }
}

void members_clear(struct members *members)
{
    names_clear(&members->names);
    free(members->items);
    free(members->filled);
    *members = (struct members){0};
}
