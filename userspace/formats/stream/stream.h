// SPDX-License-Identifier: MIT
/* The bytes of a file or of stdin, with any compression undone. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

struct stream;

/* "-" is stdin. An archive stands for the one file in it. NULL on a failure. */
struct stream *stream_open(const char *path);

/* For a reader that has other work while a pipe stays open. */
struct stream_waiter {
    /* Called before each read, and ten times a second while nothing comes, with the nanoseconds
     * for which nothing has. False makes the stream fail, without a message. */
    bool (*go_on)(struct stream_waiter *waiter, int64_t quiet);
    bool eager; /* what has come is wanted soon, even if more would make for better guesses */
};

/* Likewise, but an archive stays one: see unpacker.h. `waiter` may be NULL, and is unused for a
 * regular file. */
struct stream *stream_open_any(const char *path, struct stream_waiter *waiter);

/* Reads bytes that the caller keeps alive, as if they were a file: for tests and fuzzers. */
struct stream *stream_open_memory(const char *name, const void *bytes, size_t size);

void stream_close(struct stream *stream);

/* For messages: the path, or "standard input". */
const char *stream_name(const struct stream *stream);

/* Points `*bytes` at what is unread, without consuming it, until the next peek. Returns how much
 * is there: at least `wanted`, or less at the end; -1 on a failure. */
ssize_t stream_peek(struct stream *stream, size_t wanted, const uint8_t **bytes);

/* Likewise, but with an eager waiter it settles for less, of at least one byte, after a moment. */
ssize_t stream_peek_soon(struct stream *stream, size_t wanted, const uint8_t **bytes);
bool stream_is_eager(const struct stream *stream);

/* Whether the last peek showed all that is left. */
bool stream_has_ended(const struct stream *stream);

/* Consumes bytes that the last peek showed. */
void stream_skip(struct stream *stream, size_t count);

/* How many bytes were consumed, after decompression. */
uint64_t stream_offset(const struct stream *stream);

/* The size of a regular file that is not compressed; else 0, and stream_seek is not for it. */
uint64_t stream_seekable_size(const struct stream *stream);
bool stream_seek(struct stream *stream, uint64_t offset);

/* The share of the file that was read, or a negative number if its size is unknown. */
double stream_share_read(const struct stream *stream);

/* From now on, compressed data that stops part-way is an end and no failure. */
void stream_allow_cut(struct stream *stream);
bool stream_was_cut(const struct stream *stream);
