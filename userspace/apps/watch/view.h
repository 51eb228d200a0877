// SPDX-License-Identifier: MIT
/* The pages that show the wiring in force. */
#pragma once

#include "userspace/services/state/state_folder.h"

/* Prices `wiring` on the mean demand of recent windows, and returns that. */
struct rt_demand *price_on_recent_demand(const struct watch_state *state, struct wiring *wiring);

/* Writes topology.json and report.html, and hands them to `server`, which may be NULL. */
int publish_state(struct watch_state *state, enum rt_objective objective,
                  const struct state_folder *folder, struct server *server);
