// SPDX-License-Identifier: MIT
/* Which racks belong to the wiring: those that appear, and those that are retired. */
#pragma once

#include "userspace/apps/watch/watcher.h"

/* Adds to the state's racks those that the window or the options bring. */
void roster_admit(struct watcher *watcher, const struct window *window);

/* Takes back the racks of a window that the controller did not take. */
void roster_undo_admission(struct watch_state *state);

/* How long each rack has been silent once `window` is over; to be freed. Unless the window
 * `counts`, it can end a silence but adds nothing to one. */
int64_t *roster_silence_after(const struct watch_state *state, const struct window *window,
                              bool counts);

/* Lists the racks that are due to leave, and returns how many they are. */
size_t roster_leaving(const struct watcher *watcher, const int64_t *silence, uint32_t *leaving);

/* Drops the racks that the wiring in force lacks, after a retirement. */
void roster_close_up(struct watch_state *state);
