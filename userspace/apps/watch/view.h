// SPDX-License-Identifier: MIT
/* A wiring's cost and steps, and the pages that show the one in force. */
#pragma once

#include "userspace/services/state/state_folder.h"

/* Prices `wiring` on the mean demand of recent windows, and returns that. */
struct rt_demand *price_on_recent_demand(const struct watch_state *state, struct wiring *wiring);

/* As rewiring_between, with the largest savings on `traffic` first. */
struct rewiring plan_steps(const struct wiring *from, struct wiring *to,
                           const struct sketch *traffic);

/* Writes topology.json and report.html, and hands them to `server`, which may be NULL. */
int publish_state(struct watch_state *state, enum rt_objective objective,
                  const struct state_folder *folder, struct server *server);
