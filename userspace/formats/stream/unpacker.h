// SPDX-License-Identifier: MIT
/* libarchive, reading from a stream: tar and zip archives, and xz, bzip2 and lz4. */
#pragma once

#include "userspace/formats/stream/stream.h"

struct unpacker;

/* Whether the stream holds a tar or zip archive, and no workbook. Consumes nothing. */
bool stream_is_archive(struct stream *stream);

/* `below` must outlive it. `filter` is one of libarchive's, to undo a compression, or 0 to read an
 * archive. */
struct unpacker *unpacker_open(struct stream *below, int filter);
void unpacker_close(struct unpacker *unpacker);

/* Valid until the next one. */
struct member {
    const char *path; /* the archive's name, a slash, and `name` */
    const char *name;
    size_t position; /* from 0 */
    uint64_t size;   /* 0 if unknown */
    bool plain;      /* no symbolic link, pipe or device */
};

/* Moves to the archive's next member, passing over folders and second links to a file. Returns 1,
 * or 0 at the end, or -1. */
int unpacker_next(struct unpacker *unpacker, struct member *member);

/* The present member's bytes, with any compression undone. Close it before moving on. */
struct stream *stream_open_member(struct unpacker *unpacker, const struct member *member);

enum { UNPACKER_CUT = -2 };

/* For stream.c. As read(), but UNPACKER_CUT, without a message, where compressed data stops
 * part-way. */
ssize_t unpacker_read(struct unpacker *unpacker, uint8_t *to, size_t room);
