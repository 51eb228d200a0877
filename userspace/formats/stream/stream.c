// SPDX-License-Identifier: MIT
#include "userspace/formats/stream/stream.h"

#include "userspace/base/clock.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/output_guard.h"
#include "userspace/formats/stream/compression.h"
#include "userspace/formats/stream/unpacker.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    READ_BYTES = 128 * 1024, /* small enough to be parsed while it is still in the cache */
    MAX_COMPRESSION_LAYERS = 3,
    POLL_MILLISECONDS = 100,
};

/* Reads a descriptor or an unpacker, or inflates the stream below it, or holds all its bytes from
 * the start. */
struct stream {
    char *name;
    int descriptor;
    struct stream_waiter *waiter;
    uint64_t size; /* 0 if unknown */

    struct stream *below;
    const struct compression *compression;
    void *inflater;
    struct unpacker *unpacker; /* its own if there is a stream below */
    bool whole, cut_allowed;

    uint8_t *buffer;
    size_t capacity;
    const uint8_t *unread;
    size_t unread_size;
    uint64_t offset;
    bool ended, failed;
};

static struct stream *stream_new(const char *name)
{
    struct stream *stream = allocate(1, sizeof *stream);
    stream->name = copy_text(name);
    stream->descriptor = -1;
    return stream;
}

static struct stream *undo_compression(struct stream *stream)
{
    for (int layer = 0; layer < MAX_COMPRESSION_LAYERS; layer++) {
        const uint8_t *magic;
        ssize_t size = stream_peek(stream, COMPRESSION_MAGIC_BYTES, &magic);
        if (size < 0) {
            stream_close(stream);
            return NULL;
        }
        uint8_t start[COMPRESSION_MAGIC_BYTES] = {0};
        memcpy(start, magic, (size_t)size < sizeof start ? (size_t)size : sizeof start);
        const struct compression *compression = compression_of(start);
        if (!compression)
            break;
        struct stream *below = stream;
        stream = stream_new(below->name);
        stream->below = below;
        stream->compression = compression;
        if (compression->filter)
            stream->unpacker = unpacker_open(below, compression->filter);
        else
            stream->inflater = compression->open();
    }
    return stream;
}

struct stream *stream_open_any(const char *path, struct stream_waiter *waiter)
{
    if (output_guard_check(path) != 0)
        return NULL;
    bool standard = strcmp(path, "-") == 0;
    const char *name = standard ? "standard input" : path;
    int descriptor =
        standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        message_error("%s: %s", name, strerror(errno));
        return NULL;
    }
    struct stream *stream = stream_new(name);
    stream->descriptor = descriptor;
    struct stat status;
    if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode)) {
        stream->size = (uint64_t)status.st_size;
        posix_fadvise(descriptor, 0, 0, POSIX_FADV_SEQUENTIAL);
    } else {
        stream->waiter = waiter;
    }
    return undo_compression(stream);
}

static struct stream *member_new(struct unpacker *unpacker, const struct member *member)
{
    struct stream *stream = stream_new(member->path);
    stream->unpacker = unpacker;
    stream->size = member->size;
    return stream;
}

struct stream *stream_open_member(struct unpacker *unpacker, const struct member *member)
{
    return undo_compression(member_new(unpacker, member));
}

/* As unpacker_next, but passes over links, and the hidden files that macOS adds. */
static int next_visible(struct unpacker *unpacker, struct member *member)
{
    int status;
    do
        status = unpacker_next(unpacker, member);
    while (status > 0 && (!member->plain || basename(member->name)[0] == '.'));
    return status;
}

struct stream *stream_open(const char *path)
{
    struct stream *archive = stream_open_any(path, NULL);
    if (!archive || !stream_is_archive(archive))
        return archive;
    struct unpacker *unpacker = unpacker_open(archive, 0);
    struct member member;
    int status = next_visible(unpacker, &member);
    if (status > 0) {
        struct stream *stream = member_new(unpacker, &member);
        stream->below = archive;
        return undo_compression(stream);
    }
    if (status == 0)
        message_error("%s is an archive without files", archive->name);
    unpacker_close(unpacker);
    stream_close(archive);
    return NULL;
}

struct stream *stream_open_memory(const char *name, const void *bytes, size_t size)
{
    struct stream *stream = stream_new(name);
    stream->unread = size ? bytes : (const void *)"";
    stream->size = stream->unread_size = size;
    stream->ended = true;
    return undo_compression(stream);
}

void stream_close(struct stream *stream)
{
    if (!stream)
        return;
    if (stream->inflater)
        stream->compression->close(stream->inflater);
    if (stream->below)
        unpacker_close(stream->unpacker);
    if (stream->descriptor >= 0)
        close(stream->descriptor);
    stream_close(stream->below);
    free(stream->buffer);
    free(stream->name);
    free(stream);
}

const char *stream_name(const struct stream *stream)
{
    return stream->name;
}

static bool becomes_readable(const struct stream *stream)
{
    return poll(&(struct pollfd){stream->descriptor, POLLIN, 0}, 1, POLL_MILLISECONDS) > 0;
}

static ssize_t read_some(struct stream *stream, uint8_t *to, size_t room)
{
    for (int64_t quiet = 0; stream->waiter; quiet += POLL_MILLISECONDS * (SECOND / 1000)) {
        if (!stream->waiter->go_on(stream->waiter, quiet))
            return -1;
        if (becomes_readable(stream))
            break;
    }
    for (;;) {
        ssize_t size = read(stream->descriptor, to, room);
        if (size >= 0)
            return size;
        if (errno == EAGAIN) /* whoever shares stdin made it non-blocking */
            poll(&(struct pollfd){stream->descriptor, POLLIN, 0}, 1, -1);
        else if (errno != EINTR)
            return failure("%s: %s", stream->name, strerror(errno));
    }
}

static ssize_t end_part_way(const struct stream *stream)
{
    return stream->cut_allowed
               ? 0
               : failure("%s: the %s data is cut off at byte %" PRIu64 ": copy it again",
                         stream->name, stream->compression->name, stream->below->offset);
}

static ssize_t unpack_some(struct stream *stream, uint8_t *to, size_t room)
{
    ssize_t size = unpacker_read(stream->unpacker, to, room);
    stream->whole = size == 0;
    if (size == UNPACKER_CUT)
        return end_part_way(stream);
    if (size != 0 || stream->compression || !stream->below)
        return size;
    struct member other;
    int status = next_visible(stream->unpacker, &other);
    return status > 0 ? failure("%s holds several files, and one is expected here: unpack it",
                                stream->below->name)
                      : status;
}

static ssize_t inflate_some(struct stream *stream, uint8_t *to, size_t room)
{
    for (;;) {
        struct inflation step = {.out = to, .out_size = room, .whole = stream->whole};
        ssize_t available = stream_peek(stream->below, 1, &step.in);
        if (available < 0 || (available == 0 && stream->whole))
            return available;
        step.in_size = (size_t)available;
        const char *fault = stream->compression->inflate(stream->inflater, &step);
        stream_skip(stream->below, step.consumed);
        stream->whole = step.whole;
        if (fault)
            return failure("%s: the %s data is damaged near byte %" PRIu64 " (%s): copy it again",
                           stream->name, stream->compression->name, stream->below->offset, fault);
        if (step.produced > 0)
            return (ssize_t)step.produced;
        if (available == 0)
            return stream->whole ? 0 : end_part_way(stream);
    }
}

/* Leaves room for READ_BYTES behind what is unread. It grows only as data arrives, so a length
 * field that lies costs no memory. */
static uint8_t *make_room(struct stream *stream)
{
    if (stream->unread != stream->buffer)
        memmove(stream->buffer, stream->unread, stream->unread_size);
    stream->buffer =
        grow_array(stream->buffer, &stream->capacity, stream->unread_size + READ_BYTES, 1);
    stream->unread = stream->buffer;
    return stream->buffer + stream->unread_size;
}

ssize_t stream_peek(struct stream *stream, size_t wanted, const uint8_t **bytes)
{
    while (stream->unread_size < wanted && !stream->ended && !stream->failed) {
        uint8_t *to = make_room(stream);
        ssize_t size = (stream->unpacker ? unpack_some
                        : stream->below  ? inflate_some
                                         : read_some)(stream, to, READ_BYTES);
        stream->failed = size < 0;
        stream->ended = size == 0;
        if (size > 0)
            stream->unread_size += (size_t)size;
    }
    *bytes = stream->unread;
    return stream->failed ? -1 : (ssize_t)stream->unread_size;
}

static const struct stream *lowest_of(const struct stream *stream)
{
    while (stream->below)
        stream = stream->below;
    return stream;
}

bool stream_is_eager(const struct stream *stream)
{
    const struct stream_waiter *waiter = lowest_of(stream)->waiter;
    return waiter && waiter->eager;
}

ssize_t stream_peek_soon(struct stream *stream, size_t wanted, const uint8_t **bytes)
{
    if (!stream_is_eager(stream))
        return stream_peek(stream, wanted, bytes);
    ssize_t size = stream_peek(stream, 1, bytes);
    int64_t deadline = clock_steady() + POLL_MILLISECONDS * (SECOND / 1000);
    while (size > 0 && (size_t)size < wanted && !stream->ended && clock_steady() < deadline &&
           becomes_readable(lowest_of(stream)))
        size = stream_peek(stream, (size_t)size + 1, bytes);
    return size;
}

bool stream_has_ended(const struct stream *stream)
{
    return stream->ended;
}

void stream_skip(struct stream *stream, size_t count)
{
    stream->unread += count;
    stream->unread_size -= count;
    stream->offset += count;
}

uint64_t stream_offset(const struct stream *stream)
{
    return stream->offset;
}

uint64_t stream_seekable_size(const struct stream *stream)
{
    /* Standard input may start anywhere in its file. */
    off_t at = stream->descriptor >= 0 ? lseek(stream->descriptor, 0, SEEK_CUR) : -1;
    return at >= 0 && (uint64_t)at == stream->offset + stream->unread_size ? stream->size : 0;
}

bool stream_seek(struct stream *stream, uint64_t offset)
{
    stream->offset = offset;
    stream->unread_size = 0;
    stream->ended = false;
    return lseek(stream->descriptor, (off_t)offset, SEEK_SET) >= 0;
}

double stream_share_read(const struct stream *stream)
{
    stream = lowest_of(stream);
    if (stream->size == 0)
        return -1;
    return stream->offset < stream->size ? (double)stream->offset / (double)stream->size : 1;
}

void stream_allow_cut(struct stream *stream)
{
    for (; stream; stream = stream->below)
        stream->cut_allowed = true;
}

bool stream_was_cut(const struct stream *stream)
{
    return stream->below && ((stream->ended && !stream->whole) || stream_was_cut(stream->below));
}
