// SPDX-License-Identifier: MIT
/* JSON objects as records: one a line or indented, bare or in an array. A member inside another is
 * named by its path, as in flow.start. An array of values is one field, with ", " between them.
 * Objects inside arrays are passed over. */
#pragma once

#include "userspace/formats/tables/members.h"

/* Where the first object begins, which may be below a title. NULL if the text is no such JSON. */
const char *json_records_find(const char *text);

/* As record_split. With SPLIT_MALFORMED, `*fault` says what was expected and `record->line` where.
 */
enum split_result json_record_split(struct splitter *splitter, struct members *members,
                                    struct record *record, const char **fault);
