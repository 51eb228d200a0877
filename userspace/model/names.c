// SPDX-License-Identifier: MIT
#include "userspace/model/names.h"

#include "userspace/base/memory.h"

#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

struct sought_name {
    const struct names *names;
    const char *text;
    size_t length;
};

/* A short name is its own key, which saves two cache misses for each row of a table. */
static uint64_t key_of(const char *name, size_t length)
{
    uint64_t key = 0;
    if (length >= sizeof key)
        return XXH3_64bits(name, length) | UINT64_C(1) << 63;
    for (size_t i = 0; i < length; i++)
        key |= (uint64_t)(unsigned char)name[i] << 8 * i;
    return key;
}

static bool is_name(const void *context, uint32_t number)
{
    const struct sought_name *sought = context;
    if (sought->length < sizeof(uint64_t))
        return true;
    const char *held = sought->names->text[number];
    return strncmp(held, sought->text, sought->length) == 0 && held[sought->length] == '\0';
}

uint32_t names_add_bytes(struct names *names, const char *name, size_t length)
{
    assert_costly(!memchr(name, '\0', length));
    uint32_t number = index_add(&names->index, key_of(name, length), is_name,
                                &(struct sought_name){names, name, length});
    if (number == names->count) {
        names->text =
            grow_array(names->text, &names->capacity, ++names->count, sizeof *names->text);
        names->text[number] = memcpy(allocate(length + 1, 1), name, length);
    }
    return number;
}

uint32_t names_add(struct names *names, const char *name)
{
    return names_add_bytes(names, name, strlen(name));
}

uint32_t names_find(const struct names *names, const char *name)
{
    size_t length = strlen(name);
    return hash_index_find(&names->index, key_of(name, length), is_name,
                           &(struct sought_name){names, name, length});
}

/* Several times as fast as looking up each of a million names. */
static void copy_names(struct names *names, const struct names *from)
{
    *names = *from;
    names->text = allocate(from->capacity, sizeof *names->text);
    for (uint32_t i = 0; i < from->count; i++)
        names->text[i] = copy_text(from->text[i]);
    names->index.slots = memcpy(allocate(from->index.size, sizeof *from->index.slots),
                                from->index.slots, from->index.size * sizeof *from->index.slots);
}

void names_add_all(struct names *names, const struct names *from)
{
    if (names->count == 0 && from->count > 0) {
        names_clear(names);
        copy_names(names, from);
        return;
    }
    for (uint32_t i = 0; i < from->count; i++)
        names_add(names, from->text[i]);
}

void names_clear(struct names *names)
{
    for (uint32_t i = 0; i < names->count; i++)
        free(names->text[i]);
    free(names->text);
    hash_index_clear(&names->index);
    *names = (struct names){0};
}

struct suggestion_text names_suggest(const struct names *names, const char *name)
{
    return did_you_mean(name, (const char *const *)names->text, names->count);
}

bool name_is_rack(const char *name)
{
    return strcmp(name, RACK_OTHER) != 0 && strcmp(name, RACK_LOST) != 0;
}
