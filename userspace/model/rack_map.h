// SPDX-License-Identifier: MIT
/* Which rack an address is in: by the longest prefix of a racks file, or by its leading bits. */
#pragma once

#include "userspace/model/names.h"
#include "userspace/model/prefix.h"

struct address_group {
    uint8_t v4_bits, v6_bits;
    bool given; /* --group was on the command line */
};

struct rack_options {
    const char *racks_path; /* --racks, or NULL for `group` */
    struct address_group group;
};

struct rack_prefix {
    struct prefix prefix; /* without host bits */
    uint32_t rack;        /* in rack_map_racks */
};

struct rack_map;

/* Groups addresses; or, with NULL, is an empty list of prefixes for a reader to fill. */
struct rack_map *rack_map_new(const struct address_group *group);
void rack_map_free(struct rack_map *map);

/* Lists a rack, and a prefix for it unless that is NULL. Returns NULL, or the name of another rack
 * that has the prefix already. */
const char *rack_map_add(struct rack_map *map, const char *rack, const struct prefix *prefix);

/* The name of an address's rack, or RACK_OTHER. It lives in the map or in `storage`. */
const char *rack_map_find(const struct rack_map *map, const struct prefix *address,
                          struct prefix_text *storage);

/* The listed racks and their prefixes; none when grouping. */
const struct names *rack_map_racks(const struct rack_map *map);
const struct rack_prefix *rack_map_prefixes(const struct rack_map *map, size_t *count);
