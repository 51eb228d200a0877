// SPDX-License-Identifier: MIT
/* Quick ways to link free ports. None makes a parallel link or minds whether the racks end up
 * connected. All return false if memory runs out. */
#pragma once

#include "optimizer/peers.h"
#include "optimizer/ranked.h"
#include "optimizer/shortcuts/panel.h"

/* Links the pairs, heaviest first, while both racks have more than `reserve` free ports and the
 * panel has fewer than `max_changes`. */
bool rt_link_heavy_pairs(struct rt_panel *panel, const struct rt_peers *peers, uint32_t reserve,
                         uint32_t max_changes);

/* Links all free ports at random. With `heat` for each rack, like tends to meet like: racks whose
 * heat differs by less than a factor of 1 + `blur` mix. */
bool rt_link_at_random(struct rt_panel *panel, const double *heat, double blur,
                       struct rt_random *random);

/* For a panel with few fixed links. The `core` busiest racks are linked at random, but for `gates`
 * ports from which the others hang as trees, the busiest nearest. Their leaves stay free. */
bool rt_link_around_core(struct rt_panel *panel, const double *heat, uint32_t core, uint32_t gates,
                         struct rt_random *random);
