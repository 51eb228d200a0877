// SPDX-License-Identifier: MIT
/* Rack names in one spelling, so that files saved on different systems agree. */
#pragma once

#include "userspace/formats/tables/table.h"
#include "userspace/model/names.h"

struct name_text {
    char text[MAX_NAME_BYTES + 1];
};

/* The name with its accents composed (NFC), its spaces plain and trimmed, and no byte-order mark.
 * It is `field.text` or lives in `storage`. NULL, after a message that names `line` unless that is
 * 0, if the name is too long or its encoding is unclear. */
const char *name_clean(struct text *text, uint64_t line, struct field field,
                       struct name_text *storage);

/* As name_clean for a field of the table's row, which may have CSV's guard against formulas. */
const char *name_read(struct table *table, struct field field, struct name_text *storage);

/* What exports show where they have nothing: <none>, NoObject, a dash. */
bool field_is_placeholder(struct field field);
