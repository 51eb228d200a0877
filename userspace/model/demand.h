// SPDX-License-Identifier: MIT
/* From a window's named traffic to the optimizer's numbered demand. */
#pragma once

#include "userspace/model/window.h"

/* Where a window's weight went. Only `between` takes part in a tree's cost. */
struct traffic_split {
    rt_weight between, within, other, lost;
};

/* Appends to `racks` those of `more` that it lacks, in natural order, but not (other) or (lost). */
void racks_extend(struct names *racks, const struct names *more);

/* Extends `racks` by the window's, and returns its demand over them. `split` may be NULL. */
struct rt_demand *demand_of_window(const struct window *window, enum weight_kind weight,
                                   struct names *racks, struct traffic_split *split);

/* As that, where the traffic of any rack that `racks` lacks counts as (other). */
struct rt_demand *demand_among(const struct window *window, enum weight_kind weight,
                               const struct names *racks, struct traffic_split *split);

/* `demand` over `racks` racks, with rack r called numbers[r], or left out if that is RT_NONE. */
struct rt_demand *demand_renumbered(const struct rt_demand *demand, const uint32_t *numbers,
                                    uint32_t racks);

/* For library calls that can fail only for lack of memory: exits unless the status is RT_OK. */
void require_ok(rt_status status);
