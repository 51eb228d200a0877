// SPDX-License-Identifier: MIT
/* An archive as a folder: its files are listed first, and then opened in any order.
 *
 * Nothing is unpacked to disk, and a compressed archive can be read only from its start. So tables
 * are kept in memory, up to a limit, and captures, whose order does not matter, stay in the
 * archive's. */
#pragma once

#include "userspace/base/message.h"
#include "userspace/formats/stream/stream.h"
#include "userspace/model/names.h"

#include <sys/stat.h>

struct archived_file {
    struct archive_folder *folder;
    char *path;      /* the archive's, a slash, and its own */
    size_t position; /* in the archive */
    uint64_t size;   /* 0 if unknown */
    bool plain, empty, capture;
    uint8_t *kept; /* its content, or NULL */
    size_t kept_size;
};

struct archive_folder {
    char *path;
    struct error fault; /* why it has no files, if it could not be read */
    /* Captures first, and the rest in natural order; not those whose names say they hold no
     * traffic. */
    struct archived_file *files;
    size_t count, capacity;
    struct names paths;

    struct stat status;
    size_t users;
    struct archive_folder *next;
};

/* NULL unless the regular file at `path` is an archive, or by its name may be becoming one. One
 * that is still in use and has not changed is not read again. */
struct archive_folder *archive_folder_open(const char *path, const struct stat *status);
void archive_folder_close(struct archive_folder *folder);

/* Whether the archive is still as it was listed. */
bool archive_folder_is_current(const struct archive_folder *folder);

/* Only one may be open at a time. NULL on a failure. */
struct stream *archived_file_open(const struct archived_file *file);
