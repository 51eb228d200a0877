// SPDX-License-Identifier: MIT
/* Finds columns by their headings, whatever the letter case, spacing and punctuation. */
#pragma once

#include "userspace/formats/tables/record.h"

/* A heading as it is compared: "Src. IP" and "src_ip" are both "srcip". */
struct heading_key {
    char text[64];
};
struct heading_key heading_key(const char *heading);

/* The position of `key` among `keys`, which are separated by spaces, or NO_COLUMN. */
size_t heading_rank(const char *key, const char *keys);

/* The column whose heading comes first in `keys`, or NO_COLUMN. If `twin` is not NULL, it is set
 * to another column with the same heading, or to NO_COLUMN. */
size_t heading_find(const struct record *header, const char *keys, size_t *twin);
