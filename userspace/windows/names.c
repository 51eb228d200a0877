#include "userspace/windows/names.h"

#include "userspace/base/memory.h"

#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

static uint32_t *slot_of(const struct names *names, const char *name, size_t length)
{
    size_t mask = names->slot_count - 1;
    for (size_t at = XXH3_64bits(name, length) & mask;; at = (at + 1) & mask) {
        uint32_t held = names->slots[at];
        if (held == RT_NONE ||
            (strncmp(names->text[held], name, length) == 0 && names->text[held][length] == '\0'))
            return &names->slots[at];
    }
}

static void double_slots(struct names *names)
{
    names->slot_count = names->slot_count ? 2 * names->slot_count : 8;
    names->slots = reallocate(names->slots, names->slot_count, sizeof *names->slots);
    memset(names->slots, 0xff, names->slot_count * sizeof *names->slots);
    for (uint32_t i = 0; i < names->count; i++)
        *slot_of(names, names->text[i], strlen(names->text[i])) = i;
}

uint32_t names_add_bytes(struct names *names, const char *name, size_t length)
{
    if (2 * (size_t)names->count >= names->slot_count)
        double_slots(names);
    uint32_t *slot = slot_of(names, name, length);
    if (*slot == RT_NONE) {
        names->text = grow(names->text, &names->capacity, names->count + 1, sizeof *names->text);
        names->text[names->count] = memcpy(allocate(length + 1, 1), name, length);
        *slot = names->count++;
    }
    return *slot;
}

uint32_t names_add(struct names *names, const char *name)
{
    return names_add_bytes(names, name, strlen(name));
}

uint32_t names_find(const struct names *names, const char *name)
{
    return names->count ? *slot_of(names, name, strlen(name)) : RT_NONE;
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
