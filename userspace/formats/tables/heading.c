// SPDX-License-Identifier: MIT
#include "userspace/formats/tables/heading.h"

#include "userspace/base/memory.h"

#include <ctype.h>
#include <string.h>

struct heading_key heading_key(const char *heading)
{
    struct heading_key key = {""};
    size_t length = 0;
    /* Delimiters stay, so that a header is not recognised when split by the wrong one. */
    for (const char *at = heading; *at && length + 1 < sizeof key.text; at++) {
        if (strncmp(at, "\xC2\xA0", 2) == 0)
            at++;
        else if (!strchr(" _-./()[]#*'", *at))
            key.text[length++] = (char)tolower((uint8_t)*at);
    }
    return key;
}

size_t heading_rank(const char *key, const char *keys)
{
    size_t length = strlen(key);
    if (!length || strchr(key, ' '))
        return NO_COLUMN;
    for (const char *at = keys; (at = strstr(at, key)); at++)
        if ((at == keys || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0'))
            return (size_t)(at - keys);
    return NO_COLUMN;
}

size_t heading_find(const struct record *header, const char *keys, size_t *twin)
{
    size_t best = NO_COLUMN, best_rank = NO_COLUMN, second = NO_COLUMN;
    for (size_t column = 0; column < header->count; column++) {
        size_t rank = heading_rank(heading_key(header->fields[column].text).text, keys);
        if (rank < best_rank) {
            best = column;
            best_rank = rank;
            second = NO_COLUMN;
        } else if (rank == best_rank && rank != NO_COLUMN) {
            second = column;
        }
    }
    if (twin)
        *twin = second;
    return best;
}

bool heading_next(const char **words, struct heading_key *word)
{
    const char *start = *words ? *words + strspn(*words, " ") : "";
    size_t length = strcspn(start, " ");
    assert(length < sizeof word->text);
    *(char *)mempcpy(word->text, start, length) = '\0';
    *words = start + length;
    return length > 0;
}

void heading_index_add(struct heading_index *index, const char *key, size_t column, bool alias)
{
    uint32_t known = index->keys.count, number = names_add(&index->keys, key);
    index->items =
        grow_array(index->items, &index->capacity, index->keys.count, sizeof *index->items);
    struct indexed_heading *item = &index->items[number];
    if (number == known || (item->alias && !alias))
        *item = (struct indexed_heading){column, NO_COLUMN, alias};
    else if (!alias)
        item->twin = column;
}

size_t heading_index_find(const struct heading_index *index, const char *keys, size_t *twin)
{
    uint32_t number = RT_NONE;
    for (struct heading_key key; number == RT_NONE && heading_next(&keys, &key);)
        number = names_find(&index->keys, key.text);
    if (twin)
        *twin = number == RT_NONE ? NO_COLUMN : index->items[number].twin;
    return number == RT_NONE ? NO_COLUMN : index->items[number].column;
}

void heading_index_clear(struct heading_index *index)
{
    names_clear(&index->keys);
    free(index->items);
    *index = (struct heading_index){0};
}
