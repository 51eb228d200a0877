// SPDX-License-Identifier: MIT
/* Part of racktree.h: what no wiring can beat. Rack r has ports[r] ports, at least 1; if `ports` is
 * NULL, every rack has k + 1. rt_lower_bound is the higher bound that holds for trees alone. */
#pragma once

#include "demand.h"

/* A cost below which no wiring on these ports can go. */
RT_API rt_status rt_wiring_lower_bound(const struct rt_demand *demand, unsigned k,
                                       const uint32_t *ports, rt_weight *bound);
RT_API rt_status rt_wiring_lower_bound_double(const struct rt_demand *demand, unsigned k,
                                              const uint32_t *ports, double *bound);

/* A load that some link must carry: a rack's traffic shared evenly among its ports, for the rack
 * where that is most. `busiest_rack` may be NULL, and gets RT_NONE if there is no traffic. */
RT_API rt_status rt_busiest_link_floor(const struct rt_demand *demand, unsigned k,
                                       const uint32_t *ports, double *load, uint32_t *busiest_rack);
