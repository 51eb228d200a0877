// SPDX-License-Identifier: MIT
/* The input files that a bookmark does not have yet, and how each kind is handed over. */
#pragma once

#include "userspace/base/message.h"
#include "userspace/sources/files/input_files.h"

enum file_kind {
    FILE_UNEXAMINED,
    FILE_WINDOW,    /* <start>.<host>.csv, and all in that window */
    FILE_TIMED,     /* a capture, a table with times, or something that only a full read can tell */
    FILE_UNTIMED,   /* a table without times */
    FILE_DISMISSED, /* counted or faulty: it needs no second look until it changes */
};

struct listed_file {
    struct input_file input;
    int64_t signature;       /* changes when the file does */
    int64_t unchanged_since; /* by clock_steady */

    /* Set by listed_file_examine. */
    enum file_kind kind;
    int64_t key, number; /* in the ledger once the file is counted */
    int64_t start, end;  /* FILE_WINDOW; the end is the start if it has no rows */
    int64_t host;        /* FILE_WINDOW: a hash */
    struct error fault;  /* to be reported when the file's turn comes */
    bool unreadable;     /* its turn has come, and it could not be read */
};

/* Start it with the first three fields. */
struct listing {
    const struct source_request *request;
    const struct window_taker *taker;
    bool following;

    struct input_files found;  /* owns the paths */
    struct listed_file *files; /* as given, and a folder's in natural order */
    size_t count;
    size_t counted; /* files that are left out because the ledger has them */
    int64_t listed; /* by clock_steady */
    struct names warned;
};

struct selection {
    struct listed_file **files;
    size_t count;
};

/* Lists the files anew. Those that have not changed keep what was known of them. */
int listing_refresh(struct listing *listing);

void listing_clear(struct listing *listing);

/* If the name is a window file's, sets the key, number, host, and the start that the name says. */
bool listed_file_parse_name(struct listed_file *file);

/* Reads enough of the file to tell its kind and its place in the ledger. */
void listed_file_examine(struct listed_file *file, const struct listing *listing);

/* A hash of the file's name alone. */
int64_t listed_file_name_hash(const struct listed_file *file);

/* What the functions below can give beside a taker's results: the fault, which has been reported,
 * is the input's, and other files can still be read. */
enum { BAD_INPUT = SOURCE_STOPPED + 1 };

/* input_read, which marks the file that it fails at as unreadable. */
int selection_read(const struct listing *listing, struct selection selection,
                   const struct window_taker *taker);

/* Notes the files as counted, and lets the taker save. */
int selection_finish(const struct listing *listing, struct selection selection);

/* How many hosts the files are from. They must be sorted by host. */
uint32_t count_hosts(struct selection group);

/* The window files of the one window at `start`, sorted by host. */
int read_window_files(const struct listing *listing, int64_t start, struct selection group);

/* Together, so that the windows that they share are summed. */
int read_timed_files(const struct listing *listing, struct selection all);

/* As one window, or with --batch as many. */
int read_untimed_file(const struct listing *listing, struct listed_file *file);
