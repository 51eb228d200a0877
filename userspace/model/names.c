// SPDX-License-Identifier: MIT
#include "userspace/model/names.h"

#include "common/random.h"
#include "userspace/base/memory.h"

#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

/* A short name is told by its slot alone, which saves two cache misses for each row of a table. */
struct name_slot {
    uint64_t head; /* the first bytes, padded with zeros */
    uint32_t hash, number;
};

static struct name_slot key_of(const char *name, size_t length)
{
    struct name_slot key = {.number = RT_NONE};
    for (size_t i = 0; i < length && i < sizeof key.head; i++)
        key.head |= (uint64_t)(unsigned char)name[i] << 8 * i;
    key.hash = (uint32_t)(length < sizeof key.head ? rt_mix(key.head) : XXH3_64bits(name, length));
    return key;
}

static bool is_name(const char *held, const char *name, size_t length)
{
    return strncmp(held, name, length) == 0 && held[length] == '\0';
}

/* The name's slot, or the free one where it belongs. */
static struct name_slot *slot_of(const struct names *names, struct name_slot key, const char *name,
                                 size_t length)
{
    size_t mask = names->slot_count - 1;
    for (size_t at = key.hash & mask;; at = (at + 1) & mask) {
        struct name_slot *slot = &names->slots[at];
        if (slot->number == RT_NONE ||
            (slot->head == key.head && slot->hash == key.hash &&
             (length < sizeof key.head || is_name(names->text[slot->number], name, length))))
            return slot;
    }
}

static void double_slots(struct names *names)
{
    size_t count = names->slot_count ? 2 * names->slot_count : 8;
    struct name_slot *slots = memset(allocate(count, sizeof *slots), 0xff, count * sizeof *slots);
    for (size_t i = 0; i < names->slot_count; i++) {
        if (names->slots[i].number == RT_NONE)
            continue;
        size_t at = names->slots[i].hash & (count - 1);
        while (slots[at].number != RT_NONE)
            at = (at + 1) & (count - 1);
        slots[at] = names->slots[i];
    }
    free(names->slots);
    names->slots = slots;
    names->slot_count = count;
}

uint32_t names_add_bytes(struct names *names, const char *name, size_t length)
{
    if (2 * (size_t)names->count >= names->slot_count)
        double_slots(names);
    struct name_slot key = key_of(name, length), *slot = slot_of(names, key, name, length);
    if (slot->number == RT_NONE) {
        names->text =
            grow_array(names->text, &names->capacity, names->count + 1, sizeof *names->text);
        names->text[names->count] = memcpy(allocate(length + 1, 1), name, length);
        key.number = names->count++;
        *slot = key;
    }
    return slot->number;
}

uint32_t names_add(struct names *names, const char *name)
{
    return names_add_bytes(names, name, strlen(name));
}

uint32_t names_find(const struct names *names, const char *name)
{
    size_t length = strlen(name);
    return names->count ? slot_of(names, key_of(name, length), name, length)->number : RT_NONE;
}

void names_add_all(struct names *names, const struct names *from)
{
    for (uint32_t i = 0; i < from->count; i++)
        names_add(names, from->text[i]);
}

void names_clear(struct names *names)
{
    for (uint32_t i = 0; i < names->count; i++)
        free(names->text[i]);
    free(names->text);
    free(names->slots);
    *names = (struct names){0};
}

bool name_is_rack(const char *name)
{
    return strcmp(name, RACK_OTHER) != 0 && strcmp(name, RACK_LOST) != 0;
}
