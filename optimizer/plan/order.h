// SPDX-License-Identifier: MIT
/* Takes a site from the first wiring to the second. */
#pragma once

#include "optimizer/plan/site.h"

/* Where it finds no safe way on, it gives a rack another port, counts that in added[rack], and goes
 * on as far as there is room for such ports. `demand` may be NULL. */
rt_status rt_order_steps(struct rt_site *site, const struct rt_demand *demand, uint32_t *added);
