// SPDX-License-Identifier: MIT
/* Longest-prefix matching by one hash look-up for each length in use, of which there are few. */
#include "userspace/model/rack_map.h"

#include "userspace/base/memory.h"

#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

struct length_list {
    uint8_t longest_first[129];
    size_t count;
};

struct rack_map {
    bool grouping;
    struct address_group group;

    struct names racks;
    struct rack_prefix *prefixes;
    size_t count, capacity;
    struct hash_index index;
    struct length_list lengths[2]; /* IPv4, IPv6 */
};

struct rack_map *rack_map_new(const struct address_group *group)
{
    struct rack_map *map = allocate(1, sizeof *map);
    map->grouping = group;
    if (group)
        map->group = *group;
    return map;
}

void rack_map_free(struct rack_map *map)
{
    if (!map)
        return;
    names_clear(&map->racks);
    free(map->prefixes);
    hash_index_clear(&map->index);
    free(map);
}

struct sought_prefix {
    const struct rack_map *map;
    struct prefix network;
};

static bool is_prefix(const void *context, uint32_t number)
{
    const struct sought_prefix *sought = context;
    return !memcmp(&sought->map->prefixes[number].prefix, &sought->network, sizeof sought->network);
}

static uint64_t key_of(const struct sought_prefix *sought)
{
    return XXH3_64bits(&sought->network, sizeof sought->network);
}

static void note_length(struct length_list *list, uint8_t length)
{
    if (memchr(list->longest_first, length, list->count))
        return;
    size_t at = list->count++;
    for (; at > 0 && list->longest_first[at - 1] < length; at--)
        list->longest_first[at] = list->longest_first[at - 1];
    list->longest_first[at] = length;
}

const char *rack_map_add(struct rack_map *map, const char *rack, const struct prefix *prefix)
{
    uint32_t number = names_add(&map->racks, rack);
    if (!prefix)
        return NULL;
    struct sought_prefix sought = {map, prefix_truncate(prefix, prefix->length)};
    uint32_t at = index_add(&map->index, key_of(&sought), is_prefix, &sought);
    if (at < map->count)
        return map->prefixes[at].rack == number ? NULL : map->racks.text[map->prefixes[at].rack];
    map->prefixes = grow_array(map->prefixes, &map->capacity, ++map->count, sizeof *map->prefixes);
    map->prefixes[at] = (struct rack_prefix){sought.network, number};
    note_length(&map->lengths[prefix->version == 6], prefix->length);
    return NULL;
}

/* Multicast, broadcast and unspecified addresses are no host's. */
static bool names_one_host(const struct prefix *address)
{
    static const uint8_t unspecified[16] = {0}, broadcast[4] = {255, 255, 255, 255};
    if (memcmp(address->bytes, unspecified, sizeof unspecified) == 0)
        return false;
    if (address->version == 6)
        return address->bytes[0] != 0xff;
    return address->bytes[0] >> 4 != 0xe &&
           memcmp(address->bytes, broadcast, sizeof broadcast) != 0;
}

static const char *find_group(const struct address_group *group, const struct prefix *address,
                              struct prefix_text *storage)
{
    if (!names_one_host(address))
        return RACK_OTHER;
    uint8_t bits = address->version == 4 ? group->v4_bits : group->v6_bits;
    struct prefix network =
        prefix_truncate(address, bits < address->length ? bits : address->length);
    *storage = prefix_format(&network);
    return storage->text;
}

const char *rack_map_find(const struct rack_map *map, const struct prefix *address,
                          struct prefix_text *storage)
{
    if (map->grouping)
        return find_group(&map->group, address, storage);
    const struct length_list *list = &map->lengths[address->version == 6];
    for (size_t i = 0; i < list->count; i++) {
        if (list->longest_first[i] > address->length)
            continue;
        struct sought_prefix sought = {map, prefix_truncate(address, list->longest_first[i])};
        uint32_t held = hash_index_find(&map->index, key_of(&sought), is_prefix, &sought);
        if (held != HASH_ABSENT)
            return map->racks.text[map->prefixes[held].rack];
    }
    return RACK_OTHER;
}

const struct names *rack_map_racks(const struct rack_map *map)
{
    return &map->racks;
}

const struct rack_prefix *rack_map_prefixes(const struct rack_map *map, size_t *count)
{
    *count = map->count;
    return map->prefixes;
}
