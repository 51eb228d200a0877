// SPDX-License-Identifier: MIT
/* Seeded wirings to plan between, and a judge of plans that shares no code with the planner. */
#pragma once

#include "common/random.h"
#include "optimizer/racktree.h"

/* A random tree within the racks' ports, which must suffice for one, and then up to `extra` more
 * links between free ports, parallel ones among them. */
struct rt_wiring *wiring_on_ports(struct rt_random *random, uint32_t racks, const uint32_t *ports,
                                  size_t extra);

/* The links that only one of the two has, with racks matched as `rack_in_to` says. */
size_t links_that_differ(const struct rt_wiring *from, const struct rt_wiring *to,
                         const uint32_t *rack_in_to);

/* Follows the steps, and returns NULL or the first promise that they break. The options must have
 * `rack_in_to`, `port_counts` and `from_ports`. A rack's ports are taken to count from 1. */
const char *plan_fault(const struct rt_plan *plan, const struct rt_wiring *from,
                       const struct rt_wiring *to, const struct rt_plan_options *options);
