// SPDX-License-Identifier: MIT
/* Sums flows by pair of racks. */
#pragma once

#include "userspace/formats/captures/flow_set.h"
#include "userspace/model/rack_map.h"
#include "userspace/model/window.h"

struct flow_racks;

/* `map` is that of the options. */
struct flow_racks *flow_racks_new(const struct rack_options *options, const struct rack_map *map);
void flow_racks_free(struct flow_racks *racks);

/* What is added between the beginning and the end goes to `window`. Each record counts as one flow,
 * so no flow may come twice. */
void flow_racks_begin(struct flow_racks *racks, struct window *window);
void flow_racks_add(struct flow_racks *racks, enum flow_family family, const uint64_t *records,
                    size_t count);
void flow_racks_end(struct flow_racks *racks);

/* How many packets so far had an end in (other). */
uint64_t flow_racks_other_packets(const struct flow_racks *racks);
