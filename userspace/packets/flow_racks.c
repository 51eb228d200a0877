#include "userspace/packets/flow_racks.h"

#include "userspace/base/memory.h"

#include <stdlib.h>

/* Naming an address's rack is slow, and addresses recur: a cache holds the last for each hash. */
enum { CACHE_BITS = 16 };

struct known_address {
    uint64_t address[2];
    uint32_t rack;
    uint32_t stamp; /* of the window and family for which it holds */
};

struct flow_racks {
    const struct rack_map *map;
    struct window *window;
    uint32_t stamp;
    uint32_t other; /* in the window's racks, or RT_NONE */
    uint64_t other_packets;
    struct known_address cache[1 << CACHE_BITS];
};

struct flow_racks *flow_racks_new(const struct rack_map *map)
{
    struct flow_racks *racks = allocate(1, sizeof *racks);
    racks->map = map;
    return racks;
}

void flow_racks_free(struct flow_racks *racks)
{
    free(racks);
}

void flow_racks_begin(struct flow_racks *racks, struct window *window)
{
    racks->window = window;
    racks->stamp += FLOW_FAMILIES;
    racks->other = RT_NONE;
}

static uint32_t look_up(struct flow_racks *racks, enum flow_family family, const uint64_t *address)
{
    struct prefix prefix = {.version = family == FLOWS_IPV4 ? 4 : 6};
    prefix.length = prefix_full_length(prefix.version);
    memcpy(prefix.bytes, address, sizeof prefix.bytes);
    struct prefix_text storage;
    const char *name = rack_map_find(racks->map, &prefix, &storage);
    uint32_t rack = names_add(&racks->window->racks, name);
    if (strcmp(name, RACK_OTHER) == 0)
        racks->other = rack;
    return rack;
}

/* `end` is 0 for the source and 1 for the destination. */
static uint32_t rack_of(struct flow_racks *racks, enum flow_family family, const uint64_t *record,
                        size_t end)
{
    const uint8_t *addresses = (const uint8_t *)(record + FLOW_ADDRESSES);
    uint64_t address[2] = {0};
    if (family == FLOWS_IPV4)
        memcpy(address, addresses + 4 * end, 4);
    else
        memcpy(address, addresses + 16 * end, 16);
    const uint64_t odd = UINT64_C(0x9e3779b97f4a7c15);
    uint64_t hash = (be64toh(address[0]) * odd ^ be64toh(address[1])) * odd;
    struct known_address *known = &racks->cache[hash >> (64 - CACHE_BITS)];
    uint32_t stamp = racks->stamp + family;
    if (known->stamp != stamp || known->address[0] != address[0] || known->address[1] != address[1])
        *known = (struct known_address){
            {address[0], address[1]}, look_up(racks, family, address), stamp};
    return known->rack;
}

void flow_racks_add(struct flow_racks *racks, enum flow_family family, const uint64_t *records,
                    size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const uint64_t *record = records + i * flow_words(family);
        uint32_t src = rack_of(racks, family, record, 0), dst = rack_of(racks, family, record, 1);
        struct counts *counts = window_cell(racks->window, src, dst);
        counts->of[WEIGHT_FLOWS] += !(record[FLOW_TRANSPORT] & FLOW_LATER_FRAGMENTS);
        counts->of[WEIGHT_PACKETS] += record[FLOW_PACKETS];
        counts->of[WEIGHT_BYTES] += record[FLOW_BYTES];
        if (src == racks->other || dst == racks->other)
            racks->other_packets += record[FLOW_PACKETS];
    }
}

uint64_t flow_racks_other_packets(const struct flow_racks *racks)
{
    return racks->other_packets;
}
