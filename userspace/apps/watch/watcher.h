// SPDX-License-Identifier: MIT
/* Takes windows from any source through the controller and the hook into the state folder. */
#pragma once

#include "userspace/apps/build/wiring_rules.h"
#include "userspace/apps/watch/watch_options.h"
#include "userspace/base/memory.h"
#include "userspace/services/metrics/watch_metrics.h"
#include "userspace/services/state/state_folder.h"

struct watcher {
    struct watch_options *options;
    struct state_folder folder;
    struct watch_state *state;
    struct rack_map *map;
    struct wiring_rules rules;
    struct server *server;
    struct watch_metrics metrics;

    struct draft unsaved; /* the lines of decisions that are not on disk yet */
    bool published, hinted;
    bool broken;      /* a save failed, so the disk may be behind: only a restart may write again */
    int64_t save_due; /* by clock_steady */
    int64_t stop_seen;
    uint64_t decided, changes; /* in this run */
};

/* Both give 0, -1 or SOURCE_STOPPED. Late counts go into the demand of later trees. */
int watcher_decide(struct watcher *watcher, const struct window *window);
int watcher_take_late(struct watcher *watcher, const struct window *window);

/* Whether to give up now. After a stop request there is a moment to finish the window in hand. */
bool watcher_must_stop(struct watcher *watcher);

/* Says so, once, if the order of the racks costs many hops on all traffic so far. */
void watcher_hint_at_renumber(struct watcher *watcher);
