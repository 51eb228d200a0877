// SPDX-License-Identifier: MIT
/* The input files that a watcher has not counted yet, and what kind each is. */
#pragma once

#include "userspace/apps/watch/watcher.h"

enum file_kind {
    FILE_WINDOW,  /* <start>.<host>.csv, and all in that window */
    FILE_TIMED,   /* a capture, a table with times, or something that only a full read can tell */
    FILE_UNTIMED, /* a table without times */
};

struct listed_file {
    char *path;
    const char *name;  /* within `path`: below the folder that was given, or the last component */
    int64_t copy;      /* how many files of this name came before it on the command line */
    bool regular;      /* if not, it can be read only once */
    int64_t signature; /* changes when the file does */
    int64_t unchanged_since; /* by clock_steady */

    /* Set by listed_file_examine. */
    bool examined;
    enum file_kind kind;
    int64_t key, number; /* in the ledger once the file is counted */
    int64_t start, end;  /* FILE_WINDOW; the end is the start if it has no rows */
    int64_t host;        /* FILE_WINDOW: a hash */
    bool unreadable;     /* FILE_WINDOW: set by read_window_files */
};

/* All zeros is an empty listing. */
struct listing {
    struct listed_file *files; /* as given, and a folder's in natural order */
    size_t count, capacity;
    size_t counted;          /* files that are left out because the ledger has them */
    struct ledger dismissed; /* signatures of files that need no second look until they change */
};

/* Lists the files anew. Those that have not changed keep what was known of them. */
int listing_refresh(struct listing *listing, struct watcher *watcher, char *const *paths,
                    size_t count);

void listing_clear(struct listing *listing);

void listing_dismiss(struct listing *listing, const struct listed_file *file);

/* If the name is a window file's, sets the key, number, host, and the start that the name says. */
bool listed_file_parse_name(struct listed_file *file);

/* Reads enough of the file to tell its kind and its place in the ledger. */
void listed_file_examine(struct listed_file *file, const struct watcher *watcher);

/* A hash of the file's name alone. */
int64_t listed_file_name_hash(const struct listed_file *file);
