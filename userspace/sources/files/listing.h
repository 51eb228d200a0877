// SPDX-License-Identifier: MIT
/* The input files that a bookmark does not have yet, and how each kind is handed over. */
#pragma once

#include "userspace/base/message.h"
#include "userspace/sources/files/input_files.h"

enum file_kind {
    FILE_UNEXAMINED,
    FILE_WINDOW,  /* <start>.<host>.csv, and all in that window */
    FILE_TIMED,   /* a capture, a table with times, or something that only a full read can tell */
    FILE_UNTIMED, /* a table without times */
    FILE_COUNTED,
    FILE_FAULTY, /* left out until it changes */
};

struct listed_file {
    struct input_file input;
    int64_t signature;       /* changes when the file does */
    int64_t unchanged_since; /* by clock_steady */

    int64_t key, number; /* in the ledger once the file is counted */

    /* What the name says, if it is a window file's. */
    bool named_as_window;
    int64_t start, host; /* the host is a hash */
    int64_t window;      /* the start of the one that it counts in, which --window may widen */

    /* Set by listed_file_examine. */
    enum file_kind kind;
    int64_t end;        /* FILE_WINDOW: the start, if it has no rows */
    bool partial;       /* FILE_WINDOW: it is marked so */
    struct error fault; /* to be reported when the file's turn comes */
};

/* Start it with the first four fields. */
struct listing {
    const struct source_request *request;
    const struct window_taker *taker;
    struct pipe_wait *wait; /* for the files that are not regular */
    bool following;

    struct input_files found;  /* owns the paths */
    struct listed_file *files; /* as given, and a folder's in natural order */
    size_t count, capacity;
    size_t counted;    /* files that are left out because the ledger has them */
    int64_t listed;    /* by clock_steady */
    int64_t refreshed; /* by clock_wall */
    struct names warned;
};

struct selection {
    struct listed_file **files;
    size_t count;
};

/* Lists the files anew. Those that have not changed keep what was known of them. */
int listing_refresh(struct listing *listing);

/* Looks only for new files, and at those that are not counted yet. False if it takes a refresh to
 * tell what has happened. */
bool listing_extend(struct listing *listing);

void listing_clear(struct listing *listing);

struct listed_file listed_file_new(const struct input_file *input, const struct listing *listing);

/* Reads enough of the file to tell its kind and its place in the ledger. */
void listed_file_examine(struct listed_file *file, const struct listing *listing);

/* A hash of the file's name alone. */
int64_t listed_file_name_hash(const struct listed_file *file);

/* The files of one kind that are still to be counted, and are no longer being written. To be freed.
 */
struct selection listing_select(struct listing *listing, enum file_kind kind);

/* Result of the functions below, beside a taker's: a followed file was left out for a fault, which
 * has been reported, and the others can still be read. */
enum { FILE_LEFT_OUT = SOURCE_STOPPED + 1 };

/* After a fault in these files: FILE_LEFT_OUT, since a daemon outlives that; -1 in a replay. */
int selection_give_up(const struct listing *listing, struct selection selection);

/* input_read, which gives up the file that it fails at. */
int selection_read(const struct listing *listing, struct selection selection,
                   const struct window_taker *taker);

/* Notes the files as counted, and lets the taker save. */
int selection_finish(const struct listing *listing, struct selection selection);

/* Each hands over what it can of all the files of its kind. */
typedef int files_reader(const struct listing *listing, struct selection all);
files_reader read_window_files, read_timed_files, read_untimed_files;
