// SPDX-License-Identifier: MIT
/* All that `watch` needs in order to go on after a restart, and the file that holds it. */
#pragma once

#include "optimizer/racktree.h"
#include "userspace/formats/report/report.h"
#include "userspace/sources/interface/ledger.h"

enum { TIMELINE_WINDOWS = 500, HOST_WINDOWS = 8, RECENT_PARTS = 1024 };

/* Keys of the ledger. Each host's window files, and each table that is cut into batches, have a key
 * of their own, which is a hash. */
enum {
    LEDGER_DECIDED = -1,        /* the starts of the windows that have a decision */
    LEDGER_SPOOLED = -2,        /* the serial numbers of captured windows */
    LEDGER_FILES_BEGUN = -3,    /* hashes of the names of other files */
    LEDGER_FILES_FINISHED = -4, /* hashes of their names and contents */
};

/* Counts that were taken from a file that holds many windows. */
struct counted_part {
    int64_t start, fingerprint;
};

/* The newest lines of decisions.jsonl. They are saved here before they are appended there. */
struct log_tail {
    int64_t offset;
    char *text;
};

struct watch_state {
    unsigned k;
    enum weight_kind weight;
    struct names racks;
    struct rt_controller *controller;
    struct rt_tree *previous; /* the tree before the last change, or NULL */
    char algorithm[32];       /* that built the tree in force */
    bool routing_based;

    int64_t windows;              /* that have a decision */
    int64_t last_start, last_end; /* of the last of them */
    double late_weight;           /* taken since then, for windows that had one already */
    int64_t recent_hosts[HOST_WINDOWS];
    double within, other, lost; /* means over recent windows, for the report */
    struct timeline_entry timeline[TIMELINE_WINDOWS]; /* oldest first; owns the reasons */
    size_t timeline_count;

    struct ledger ledger;
    struct counted_part parts[RECENT_PARTS]; /* oldest first */
    size_t part_count;
    int64_t scanned; /* when the input files were last looked at */
    struct log_tail log;
};

void state_free(struct watch_state *state);

/* Both forget the oldest entry if they must. The timeline copies the reason. */
void state_add_to_timeline(struct watch_state *state, struct timeline_entry entry);
void state_add_part(struct watch_state *state, struct counted_part part);

/* Whole or not at all. */
int state_write(const struct watch_state *state, const char *path);

/* The controller gets `options`, but with the k of the file. NULL on a failure. */
struct watch_state *state_read(const char *path, const struct rt_controller_options *options);
