// SPDX-License-Identifier: MIT
/* What other tools call the racks. Both results depend on a rack's own name, and on the others only
 * where two would be the same. `order` is the racks' natural order. */
#pragma once

#include "userspace/model/names.h"

struct name_rule;

/* Host names are safe as they are in DOT, in FRR's files and as names of files, and within quotes
 * in YAML. */
extern const struct name_rule HOST_NAMES, CONTAINERLAB_NAMES, NETBOX_NAMES;

/* For each rack its name, or with a warning a like one if `target` cannot hold that. `rule` is NULL
 * if it can hold any. Each name and the list are to be freed. */
char **target_names(const struct names *racks, const uint32_t *order, const struct name_rule *rule,
                    const char *target);

/* For each rack a different number from 1 to 2^24 - 1, to be freed. */
uint32_t *target_serials(const struct names *racks, const uint32_t *order);
