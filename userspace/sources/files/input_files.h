// SPDX-License-Identifier: MIT
/* The files that INPUT arguments stand for: the one walk through folders. */
#pragma once

#include "userspace/sources/files/archive_folder.h"
#include "userspace/sources/files/pipe_wait.h"

struct input_file {
    char *path;
    const char *name; /* within `path`: below the folder that was given, or the last component */
    int64_t copy;     /* how many files of this name, or folders, were given before it */
    bool regular;     /* if not, it can be read only once, and its size is 0 */
    uint64_t size;
    int64_t modified;
    const struct archived_file *archived; /* or NULL */
    struct pipe_wait *wait;               /* or NULL */
};

struct input_files {
    struct input_file *items;
    size_t count, capacity;
    struct archive_folder **archives;
    size_t archive_count;

    /* Only if it is followed. */
    struct followed_folder *folders;
    size_t folder_count, folder_capacity;
    struct names met; /* every path in them, listed or not */
};

/* Files stay in the order given. A folder stands for the files in and below it, in natural order,
 * less those that hold no traffic, and so does an archive. Links are followed, and a file that
 * several paths lead to is listed once, under its own name if the folder has that. Free the list
 * also after a failure.
 *
 * Whoever follows the folders gives `warned`: a fault within a folder is then no failure but a
 * warning, which that set keeps from being repeated, and empty files are listed too. */
int input_files_list(const struct source_request *request, struct names *warned,
                     struct input_files *files);

/* Appends the files that are new in followed folders, at the cost of reading the names in those
 * that have changed. False if only a whole new list can tell what has come, as with a link or a
 * folder. */
bool input_files_extend(struct input_files *files, struct names *warned);

/* Takes the file's size and time again. False if it is gone. */
bool input_file_update(struct input_file *file);

/* NULL on a failure. An archive that was not listed as a folder, as in a pipe, stays one. */
struct stream *input_file_open(const struct input_file *file);

void input_files_free(struct input_files *files);
