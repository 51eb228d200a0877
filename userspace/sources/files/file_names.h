// SPDX-License-Identifier: MIT
/* What the name of a file says of it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* For a name in a folder: hidden and unfinished files, notes, checksums, scripts, racks, and what
 * racktree itself writes beside demand. */
bool file_name_is_no_traffic(const char *name);

/* Whether that holds for any part of a path within an archive. */
bool path_is_no_traffic(const char *path);

/* The length of `name` without an archive's ending, such as .zip or .tar.gz. */
size_t unarchived_length(const char *name);

/* The length of `name` without a compressed file's ending. */
size_t uncompressed_length(const char *name);

/* For a path that ends as `<start>.<host>.csv`, possibly with `+2` after the host or a compressed
 * file's ending: the host, to be freed. NULL for any other. */
char *window_file_host(const char *path, int64_t *start);
