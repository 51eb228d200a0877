// SPDX-License-Identifier: MIT
/* Ports for a link of `to` that is not plugged yet. A function that succeeds leaves the cable
 * holding a port at each end, ready to be plugged. */
#pragma once

#include "optimizer/plan/site.h"

/* Takes free ports, if both ends have one. */
bool rt_room_take(struct rt_site *site, uint32_t cable);

/* Also unplugs the links in the way, if they must go anyway and the racks stay connected. */
bool rt_room_clear(struct rt_site *site, uint32_t cable);

/* The worth of the links that rt_room_clear would unplug, as far as is known without a search;
 * infinite if it would fail. */
double rt_room_price(struct rt_site *site, uint32_t cable);

/* How many of its ends have no free port. */
unsigned rt_room_lacking(const struct rt_site *site, uint32_t cable);

/* Also bypasses a link in the way with a temporary one. For that it may borrow the ports of a link
 * of `to`, or as a last resort add a port and count it in added[rack]. False if the site has no
 * room for that port. */
bool rt_room_force(struct rt_site *site, uint32_t cable, uint32_t *added);
