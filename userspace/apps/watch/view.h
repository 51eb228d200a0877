// SPDX-License-Identifier: MIT
/* The controller's trees as named wirings, and the pages that show them. */
#pragma once

#include "userspace/services/state/state_folder.h"

struct wiring wiring_of_state(const struct watch_state *state, const struct rt_tree *tree);

/* Prices `wiring` on the mean demand of recent windows, and returns that. */
struct rt_demand *price_on_recent_demand(const struct watch_state *state, struct wiring *wiring);

/* Writes topology.json and report.html, and hands them to `server`, which may be NULL. */
int publish_state(const struct watch_state *state, const struct state_folder *folder,
                  struct server *server);
