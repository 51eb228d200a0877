// SPDX-License-Identifier: MIT
/* Output that is written whole or not at all. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

struct outfile {
    FILE *stream;
    char *path;
    char *temporary; /* NULL where the stream is written directly: stdout, a pipe, a device */
};

/* NULL or "-" is stdout. Until the commit, the data goes to a hidden file beside `path`. */
int outfile_open(struct outfile *file, const char *path);

/* Flushes to disk and moves the file into place; reports any write that failed since the open.
 * Either way the file is closed. */
int outfile_commit(struct outfile *file);

/* As outfile_commit, but never replaces a file: returns 1 with the file still open if `path`
 * exists, so that another name can be tried. */
int outfile_commit_new(struct outfile *file, const char *path);

/* Closes the file and leaves nothing behind. Harmless after a commit. */
void outfile_discard(struct outfile *file);

/* Removes every unfinished file. Safe in a signal handler. */
void outfile_remove_unfinished(void);

/* Removes what a killed process was writing in the folder at `path`. */
void remove_unfinished_files(const char *path);

/* As mkdir -p. */
int make_folder(const char *path);
bool is_folder(const char *path);

/* Whether both exist and lead to one file or folder. */
bool is_same_file(const char *path, const char *other);
