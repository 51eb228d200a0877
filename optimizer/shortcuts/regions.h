// SPDX-License-Identifier: MIT
/* Anneals a wiring that is too large to price whole, one region at a time. */
#pragma once

#include "optimizer/shortcuts/search.h"

/* The most racks that are annealed at once. */
uint32_t rt_region_racks(const struct rt_hunt *hunt);

/* Improves the hunt's best for the rest of the job. */
void rt_anneal_regions(struct rt_hunt *hunt);
