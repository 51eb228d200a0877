// SPDX-License-Identifier: MIT
/* Finds columns by their headings, whatever the letter case, spacing and punctuation. */
#pragma once

#include "userspace/formats/tables/record.h"
#include "userspace/model/names.h"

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

/* Copies the first of `*words`, which spaces part, and moves past it. False if there is none. */
bool heading_next(const char **words, struct heading_key *word);

/* Columns by key, for readers that look for many. All zeros is empty. */
struct heading_index {
    struct names keys;
    struct indexed_heading {
        size_t column, twin; /* the twin has the same key, or is NO_COLUMN */
        bool alias;
    } * items;
    size_t capacity;
};

/* An `alias` is a second key for a column. It yields to a column's own, and makes no twins. */
void heading_index_add(struct heading_index *index, const char *key, size_t column, bool alias);

/* As heading_find. */
size_t heading_index_find(const struct heading_index *index, const char *keys, size_t *twin);

void heading_index_clear(struct heading_index *index);
