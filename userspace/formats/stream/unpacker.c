// SPDX-License-Identifier: MIT
#include "userspace/formats/stream/unpacker.h"

#include "userspace/base/memory.h"
#include "userspace/formats/stream/foreign_format.h"

#include <archive.h>
#include <archive_entry.h>
#include <inttypes.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

enum { TAR_MAGIC_OFFSET = 257, TAR_MAGIC_BYTES = 5, FILTER_BLOCK_BYTES = 64 * 1024 };

struct unpacker {
    struct archive *archive;
    struct stream *below;
    int filter;
    bool opened, below_ended, below_failed;
    char *path; /* of the present member */
    size_t members;
};

bool stream_is_archive(struct stream *stream)
{
    const uint8_t *bytes;
    ssize_t size = stream_peek_soon(stream, TAR_MAGIC_OFFSET + TAR_MAGIC_BYTES, &bytes);
    if (size >= TAR_MAGIC_OFFSET + TAR_MAGIC_BYTES && memchr(bytes, 0, TAR_MAGIC_OFFSET) &&
        memcmp(bytes + TAR_MAGIC_OFFSET, "ustar", TAR_MAGIC_BYTES) == 0)
        return true;
    return size >= 4 && (memcmp(bytes, "PK\3\4", 4) == 0 || memcmp(bytes, "PK\5\6", 4) == 0) &&
           !stream_is_foreign(stream);
}

static la_ssize_t read_below(struct archive *archive, void *context, const void **bytes)
{
    (void)archive;
    struct unpacker *unpacker = context;
    ssize_t size = stream_peek(unpacker->below, 1, (const uint8_t **)bytes);
    unpacker->below_ended = size == 0;
    unpacker->below_failed |= size < 0;
    if (size > 0)
        stream_skip(unpacker->below, (size_t)size);
    return size;
}

static la_int64_t seek_below(struct archive *archive, void *context, la_int64_t offset, int whence)
{
    (void)archive;
    struct unpacker *unpacker = context;
    int64_t size = (int64_t)stream_seekable_size(unpacker->below), target;
    int64_t from = whence == SEEK_END   ? size
                   : whence == SEEK_CUR ? (int64_t)stream_offset(unpacker->below)
                                        : 0;
    if (__builtin_add_overflow(from, offset, &target) || target < 0)
        return ARCHIVE_FATAL;
    unpacker->below_ended = target > size;
    target = target < size ? target : size;
    return stream_seek(unpacker->below, (uint64_t)target) ? target : ARCHIVE_FATAL;
}

struct unpacker *unpacker_open(struct stream *below, int filter)
{
    struct unpacker *unpacker = allocate(1, sizeof *unpacker);
    *unpacker = (struct unpacker){archive_read_new(), below, .filter = filter};
    struct archive *archive = unpacker->archive;
    if (!archive)
        out_of_memory();
    if (filter) {
        archive_read_support_filter_by_code(archive, filter);
        archive_read_support_format_raw(archive);
        archive_read_support_format_empty(archive);
    } else {
        archive_read_support_format_tar(archive);
        archive_read_support_format_zip(archive);
        /* Archives may be joined by `cat`. */
        archive_read_set_format_option(archive, "tar", "read_concatenated_archives", "1");
        if (stream_seekable_size(below) > 0)
            archive_read_set_seek_callback(archive, seek_below);
    }
    archive_read_set_read_callback(archive, read_below);
    archive_read_set_callback_data(archive, unpacker);
    return unpacker;
}

void unpacker_close(struct unpacker *unpacker)
{
    if (!unpacker)
        return;
    archive_read_free(unpacker->archive);
    free(unpacker->path);
    free(unpacker);
}

static int report_fault(const struct unpacker *unpacker)
{
    const char *name = stream_name(unpacker->below);
    const char *cause = archive_error_string(unpacker->archive);
    if (unpacker->below_failed)
        return -1;
    /* libarchive crashes on this question if it found no format. */
    if (unpacker->opened && archive_read_has_encrypted_entries(unpacker->archive) > 0)
        return failure("%s is encrypted: unpack it, and give the folder", name);
    if (cause && strstr(cause, "Unsupported ZIP compression"))
        return failure("%s: %s; unpack it, and give the folder", name, cause);
    return failure("%s: the %s is %s near byte %" PRIu64 " (%s): copy it again", name,
                   unpacker->filter ? "compressed data" : "archive",
                   unpacker->below_ended ? "cut off" : "damaged", stream_offset(unpacker->below),
                   cause ? cause : "no cause is known");
}

/* Returns a status of libarchive's. */
static int read_header(struct unpacker *unpacker, struct archive_entry **entry)
{
    if (!unpacker->opened && archive_read_open1(unpacker->archive) != ARCHIVE_OK)
        return ARCHIVE_FATAL;
    unpacker->opened = true;
    int status = archive_read_next_header(unpacker->archive, entry);
    /* A warning is about names or attributes, and never about the content. */
    return status == ARCHIVE_WARN ? ARCHIVE_OK : status;
}

static int next_member(struct unpacker *unpacker, struct member *member)
{
    struct archive_entry *entry;
    int status;
    do
        status = read_header(unpacker, &entry);
    while (status == ARCHIVE_OK &&
           (archive_entry_filetype(entry) == AE_IFDIR || archive_entry_hardlink(entry)));
    if (status != ARCHIVE_OK)
        return status == ARCHIVE_EOF ? 0 : report_fault(unpacker);

    const char *name = archive_entry_pathname(entry), *archive = stream_name(unpacker->below);
    while (name && (name[0] == '/' || strncmp(name, "./", 2) == 0))
        name++;
    free(unpacker->path);
    unpacker->path = name && *name ? format_text("%s/%s", archive, name)
                                   : format_text("%s/member %zu", archive, unpacker->members + 1);
    *member = (struct member){
        .path = unpacker->path,
        .name = unpacker->path + strlen(archive) + 1,
        .position = unpacker->members++,
        .size = archive_entry_size(entry) > 0 ? (uint64_t)archive_entry_size(entry) : 0,
        .plain = archive_entry_filetype(entry) == AE_IFREG,
    };
    return 1;
}

int unpacker_next(struct unpacker *unpacker, struct member *member)
{
    /* libarchive drops a name that the locale cannot spell. */
    static locale_t utf8;
    if (!utf8)
        utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    locale_t before = uselocale(utf8);
    int status = next_member(unpacker, member);
    uselocale(before);
    return status;
}

ssize_t unpacker_read(struct unpacker *unpacker, uint8_t *to, size_t room)
{
    struct archive_entry *entry;
    int status = unpacker->opened ? ARCHIVE_OK : read_header(unpacker, &entry);
    if (status == ARCHIVE_EOF)
        return 0;
    /* A read that meets the cut gives nothing, so it should span only one of the filter's blocks.
     */
    if (unpacker->filter && room > FILTER_BLOCK_BYTES)
        room = FILTER_BLOCK_BYTES;
    ssize_t size = status == ARCHIVE_OK ? archive_read_data(unpacker->archive, to, room) : -1;
    if (size >= 0)
        return size;
    return unpacker->filter && unpacker->below_ended ? UNPACKER_CUT : report_fault(unpacker);
}
