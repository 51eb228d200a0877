// SPDX-License-Identifier: MIT
/* The files that INPUT arguments stand for. */
#pragma once

#include "userspace/sources/files/input.h"

struct input_file {
    char *path;
    uint64_t size; /* 0 if unknown */
};

struct input_files {
    struct input_file *items;
    size_t count, capacity;
};

/* Files stay in the order given. A folder stands for the files in and below it, in natural order,
 * less those that hold no traffic. Free the list also after a failure. */
int input_files_list(char *const *paths, size_t count, const struct input_options *options,
                     struct input_files *files);

void input_files_free(struct input_files *files);

/* For a name in a folder: a hidden file, one still being written or copied, or an editor's. */
bool input_name_is_temporary(const char *name);

/* For a name in a folder: notes, checksums, scripts, racks, and what racktree itself writes beside
 * demand. */
bool input_name_is_no_traffic(const char *name);

/* Whether x.gz or x.zst has x beside it, as gzip -k leaves it, or gzip while it works. */
bool input_has_uncompressed_twin(const char *path);

/* For a path that ends as `<start>.<host>.csv`, possibly with `+2` after the host or a compressed
 * file's ending: the host, to be freed. NULL for any other. */
char *input_window_file_host(const char *path, int64_t *start);
