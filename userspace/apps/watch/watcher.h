// SPDX-License-Identifier: MIT
/* Takes windows from any source through the controller and the hook into the state folder.
 *
 * A source notes in the state's ledger what it has handed over, and only then lets the watcher
 * save, so that a window and the record of it reach the disk together or not at all. */
#pragma once

#include "userspace/apps/watch/watch_options.h"
#include "userspace/services/metrics/watch_metrics.h"
#include "userspace/services/state/state_folder.h"

struct watcher {
    struct watch_options *options;
    struct state_folder folder;
    struct watch_state *state;
    struct rack_map *map;
    struct server *server;
    struct watch_metrics metrics;

    FILE *unsaved; /* the lines of decisions that are not on disk yet */
    char *unsaved_text;
    size_t unsaved_length;
    bool dirty, published;
    bool broken;      /* a save failed, so the disk may be behind: only a restart may write again */
    int64_t save_due; /* by clock_steady */
    int64_t stop_seen;
    uint64_t decided, changes; /* in this run */
};

/* What taking a window can give, beside 0 and -1: a stop request cancelled the work, and the state
 * is as if the window had not come. */
enum { WATCH_STOPPED = 1 };

/* Locks the state folder, and resumes from it or starts anew. Close the watcher after a failure
 * too. */
int watcher_open(struct watcher *watcher, struct watch_options *options);

/* Starts --listen, if it was given. */
int watcher_listen(struct watcher *watcher);

/* For a source that will wait for windows: also writes the folder's files, and has SIGINT and
 * SIGTERM request a stop. A replay just ends at them, which the state outlives. */
int watcher_go_live(struct watcher *watcher);

/* Saves what is unsaved. `result` is the source's; returns -1 if that or the save failed. */
int watcher_close(struct watcher *watcher, int result);

int watcher_decide(struct watcher *watcher, const struct window *window);

/* Decides a window without times, as the one after the last. */
int watcher_decide_untimed(struct watcher *watcher, struct window *window);

/* Whether a window with this start has a decision. */
bool watcher_has_decided(const struct watcher *watcher, int64_t start);

/* Takes counts for a window that has a decision: they go into the demand of later trees. */
int watcher_take_late(struct watcher *watcher, const struct window *window);

/* Counts them among the hosts of the window at `start`, if that is a recent one. */
void watcher_add_late_hosts(struct watcher *watcher, int64_t start, uint32_t hosts);

/* The most hosts that reported any recent window. */
uint32_t watcher_expected_hosts(const struct watcher *watcher);

/* Notes in the ledger something that was handed over. */
void watcher_note(struct watcher *watcher, int64_t key, int64_t number);

/* Saves what is unsaved: before the source waits. */
int watcher_save(struct watcher *watcher);

/* Saves if the hook has run or some time has passed, so that a replay does not wait on the disk. */
int watcher_save_when_due(struct watcher *watcher);

/* Whether to give up now. After a stop request there is a moment to finish the window in hand. */
bool watcher_must_stop(struct watcher *watcher);
