// SPDX-License-Identifier: MIT
/* Giving racks other numbers. `labels` has the new number of each rack, or RT_NONE to drop it. */
#pragma once

#include "optimizer/racktree.h"

/* The labels that close up `racks` racks when those listed leave; to be freed. `staying` is set to
 * how many are left. RT_INVALID for an unknown rack. */
rt_status rt_labels_without(uint32_t racks, const uint32_t *leaving, size_t count,
                            uint32_t **labels, uint32_t *staying);

/* Writes the links whose ends both stay, under their labels, and returns how many they are. */
size_t rt_links_relabel(const struct rt_link *links, size_t count, const uint32_t *labels,
                        struct rt_link *relabelled);

/* The same links and identifiers. No rack may be dropped. */
rt_status rt_wiring_relabel(const struct rt_wiring *wiring, const uint32_t *labels,
                            struct rt_wiring **relabelled);
