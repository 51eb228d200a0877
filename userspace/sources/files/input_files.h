// SPDX-License-Identifier: MIT
/* The files that INPUT arguments stand for: the one walk through folders. */
#pragma once

#include "userspace/sources/interface/source.h"

struct input_file {
    char *path;
    const char *name; /* within `path`: below the folder that was given, or the last component */
    int64_t copy;     /* how many files of this name, or folders, were given before it */
    bool regular;     /* if not, it can be read only once, and its size is 0 */
    uint64_t size;
    int64_t modified;
};

struct input_files {
    struct input_file *items;
    size_t count, capacity;
};

/* Files stay in the order given. A folder stands for the files in and below it, in natural order,
 * less those that hold no traffic. Links are followed, and a file that several paths lead to is
 * listed once, under its own name if the folder has that. Free the list also after a failure.
 *
 * Whoever walks again and again gives `warned`: a fault within a folder is then no failure but a
 * warning, which that set keeps from being repeated. */
int input_files_list(const struct source_request *request, struct names *warned,
                     struct input_files *files);

void input_files_free(struct input_files *files);
