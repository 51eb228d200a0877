// SPDX-License-Identifier: MIT
/* Lines of key=value as records, as firewalls log them. Other words on the line are passed over. */
#pragma once

#include "userspace/formats/tables/members.h"

/* What parts the pairs, if most of the first lines ahead of `splitter` are made of them. */
enum delimiter pair_records_delimiter(const struct splitter *splitter);

/* Fills `record` from the fields of a line, in which its text then lives. Of two values with one
 * key the first counts. */
enum split_result pair_record_fill(struct record *line, struct members *members,
                                   struct record *record);
