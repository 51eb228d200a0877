// SPDX-License-Identifier: MIT
/* How far a source has been read, so that a later run counts nothing twice. All zeros is the
 * beginning. */
#pragma once

#include "userspace/sources/interface/ledger.h"

enum { HOST_WINDOWS = 8, RECENT_PARTS = 1024 };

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

struct bookmark {
    int64_t windows;              /* that were taken, not counting late ones */
    int64_t last_start, last_end; /* of the last of them */
    int64_t recent_starts[HOST_WINDOWS], recent_hosts[HOST_WINDOWS]; /* by `windows`, in a ring */
    struct ledger ledger;
    struct counted_part parts[RECENT_PARTS]; /* oldest first */
    size_t part_count;
    int64_t scanned; /* when the input files were last looked at */
    bool unsaved;    /* something was taken or noted; cleared by whoever saves it */
};

void bookmark_note(struct bookmark *bookmark, int64_t key, int64_t number);

/* Whether the window with this start was taken, so that more counts for it are late. */
bool bookmark_has_window(const struct bookmark *bookmark, int64_t start);

/* Forgets the oldest part if it must. */
void bookmark_add_part(struct bookmark *bookmark, struct counted_part part);

/* The most hosts that reported any recent window. */
uint32_t bookmark_expected_hosts(const struct bookmark *bookmark);

/* Counts them among the hosts of the window at `start`, if that is a recent one. */
void bookmark_add_late_hosts(struct bookmark *bookmark, int64_t start, uint32_t hosts);
