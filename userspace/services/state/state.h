// SPDX-License-Identifier: MIT
/* All that `watch` needs in order to go on after a restart, and the file that holds it. */
#pragma once

#include "optimizer/racktree.h"
#include "userspace/formats/report/assessment.h"
#include "userspace/services/state/sketch.h"
#include "userspace/sources/interface/bookmark.h"

enum { TIMELINE_WINDOWS = 500 };

/* The newest lines of decisions.jsonl. They are saved here before they are appended there. */
struct log_tail {
    int64_t offset;
    char *text;
};

struct watch_state {
    unsigned k;
    enum weight_kind weight;
    struct names racks; /* by the controller's numbers */
    struct rt_controller *controller;
    /* The controller's wiring, and the one before its last change, which may be all zeros. */
    struct wiring in_force, previous;
    /* The traffic that ordered the steps of that change, and of an offer that is unapplied. */
    struct sketch applied, waiting;

    /* For how long each of the first `silence_count` racks has had no traffic while others had. */
    int64_t *silence;
    uint32_t silence_count;
    struct names retired; /* being listed in --racks or --ports does not bring these back */

    double late_weight; /* taken since the last decision, for windows that had one already */
    double within, other, lost; /* means over recent windows, for the report */
    struct timeline_entry timeline[TIMELINE_WINDOWS]; /* oldest first; owns the reasons */
    size_t timeline_count;

    struct bookmark bookmark;
    struct log_tail log;
};

void state_free(struct watch_state *state);

/* Forgets the oldest entry if it must, and copies the reason. */
void state_add_to_timeline(struct watch_state *state, struct timeline_entry entry);

/* Whole or not at all. */
int state_write(const struct watch_state *state, const char *path);

/* The controller gets `options`, but with the k of the file. NULL on a failure. */
struct watch_state *state_read(const char *path, const struct rt_controller_options *options);
