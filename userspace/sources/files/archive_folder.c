// SPDX-License-Identifier: MIT
#include "userspace/sources/files/archive_folder.h"

#include "userspace/base/memory.h"
#include "userspace/formats/captures/capture_file.h"
#include "userspace/formats/stream/unpacker.h"
#include "userspace/sources/files/file_names.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_KEPT_OF_A_FILE = 32 << 20, MOST_KEPT = 256 << 20 };

static struct archive_folder *folders_in_use;
static size_t bytes_kept;

/* Two, because `watch` opens each file twice in a row. */
static struct cursor {
    const struct archive_folder *folder;
    struct stream *stream;
    struct unpacker *unpacker;
    size_t next; /* the first position that it can still reach */
} cursors[2];

static void cursor_close(struct cursor *cursor)
{
    unpacker_close(cursor->unpacker);
    stream_close(cursor->stream);
    *cursor = (struct cursor){0};
}

static int look_into(struct archived_file *file, struct stream *stream)
{
    const uint8_t *bytes;
    file->capture = stream_is_capture(stream);
    size_t room = MOST_KEPT - bytes_kept;
    size_t most = room < MOST_KEPT_OF_A_FILE ? room : MOST_KEPT_OF_A_FILE;
    bool worth_keeping = !file->capture && file->size <= most;
    ssize_t size = stream_peek(stream, worth_keeping ? most + 1 : 1, &bytes);
    file->empty = size == 0;
    if (worth_keeping && size > 0 && (size_t)size <= most) {
        file->kept_size = (size_t)size;
        file->kept = memcpy(reallocate(NULL, file->kept_size, 1), bytes, file->kept_size);
        bytes_kept += file->kept_size;
    }
    return size < 0 ? -1 : 0;
}

static int add_file(struct archive_folder *folder, struct unpacker *unpacker,
                    const struct member *member)
{
    folder->files =
        grow_array(folder->files, &folder->capacity, folder->count + 1, sizeof *folder->files);
    struct archived_file *file = &folder->files[folder->count++];
    *file = (struct archived_file){folder, copy_text(member->path), member->position, member->size,
                                   .plain = member->plain};
    if (!member->plain)
        return 0;
    struct stream *stream = stream_open_member(unpacker, member);
    int status = stream ? look_into(file, stream) : -1;
    stream_close(stream);
    return status;
}

static void free_file(struct archived_file *file)
{
    bytes_kept -= file->kept_size;
    free(file->kept);
    free(file->path);
}

static int by_position(const struct archived_file *a, const struct archived_file *b)
{
    return (a->position > b->position) - (a->position < b->position);
}

static int by_name(const void *left, const void *right)
{
    const struct archived_file *a = left, *b = right;
    int order = strverscmp(a->path, b->path);
    return order ? order : by_position(a, b);
}

static int captures_first(const void *left, const void *right)
{
    const struct archived_file *a = left, *b = right;
    return a->capture != b->capture ? b->capture - a->capture
           : a->capture             ? by_position(a, b)
                                    : by_name(a, b);
}

static void sort_files(struct archive_folder *folder)
{
    qsort(folder->files, folder->count, sizeof *folder->files, by_name);
    size_t kept = 0;
    for (size_t i = 0; i < folder->count; i++) {
        /* `tar -u` appends a file's newer version. */
        if (i + 1 < folder->count &&
            strcmp(folder->files[i].path, folder->files[i + 1].path) == 0) {
            free_file(&folder->files[i]);
            continue;
        }
        names_add(&folder->paths, folder->files[i].path);
        folder->files[kept++] = folder->files[i];
    }
    folder->count = kept;
    qsort(folder->files, folder->count, sizeof *folder->files, captures_first);
}

static void list_files(struct archive_folder *folder, struct stream *stream)
{
    struct unpacker *unpacker = unpacker_open(stream, 0);
    struct member member;
    int status = 0;
    while (status == 0 && unpacker_next(unpacker, &member) > 0)
        if (!path_is_no_traffic(member.name))
            status = add_file(folder, unpacker, &member);
    unpacker_close(unpacker);
    while (folder->fault.text && folder->count > 0)
        free_file(&folder->files[--folder->count]);
    if (folder->count > 0)
        sort_files(folder);
}

static bool is_unchanged(const struct stat *a, const struct stat *b)
{
    return a->st_ino == b->st_ino && a->st_size == b->st_size &&
           a->st_mtim.tv_sec == b->st_mtim.tv_sec && a->st_mtim.tv_nsec == b->st_mtim.tv_nsec;
}

bool archive_folder_is_current(const struct archive_folder *folder)
{
    struct stat status;
    return stat(folder->path, &status) == 0 && is_unchanged(&folder->status, &status);
}

struct archive_folder *archive_folder_open(const char *path, const struct stat *status)
{
    for (struct archive_folder *folder = folders_in_use; folder; folder = folder->next) {
        if (is_unchanged(&folder->status, status) && strcmp(folder->path, path) == 0) {
            folder->users++;
            return folder;
        }
    }
    struct archive_folder *folder = allocate(1, sizeof *folder);
    *folder = (struct archive_folder){copy_text(path), .status = *status, .users = 1,
                                      .next = folders_in_use};
    folders_in_use = folder;
    message_catch(&folder->fault);
    struct stream *stream = stream_open_any(path, NULL);
    bool is_archive = stream && !stream_is_capture(stream) && stream_is_archive(stream);
    if (is_archive)
        list_files(folder, stream);
    stream_close(stream);
    message_catch(NULL);
    if (is_archive ||
        (path[unarchived_length(path)] && (folder->fault.text || status->st_size == 0)))
        return folder;
    archive_folder_close(folder);
    return NULL;
}

void archive_folder_close(struct archive_folder *folder)
{
    if (--folder->users > 0)
        return;
    struct archive_folder **link = &folders_in_use;
    while (*link != folder)
        link = &(*link)->next;
    *link = folder->next;
    for (size_t i = 0; i < COUNT_OF(cursors); i++)
        if (cursors[i].folder == folder)
            cursor_close(&cursors[i]);
    for (size_t i = 0; i < folder->count; i++)
        free_file(&folder->files[i]);
    names_clear(&folder->paths);
    free(folder->files);
    free(folder->fault.text);
    free(folder->path);
    free(folder);
}

/* The one that is nearest before the file, or else a new one. NULL on a failure. */
static struct cursor *cursor_before(const struct archived_file *file)
{
    struct cursor *best = NULL;
    for (struct cursor *cursor = cursors; cursor < cursors + COUNT_OF(cursors); cursor++)
        if (cursor->folder == file->folder && cursor->next <= file->position &&
            (!best || cursor->next > best->next))
            best = cursor;
    if (best)
        return best;
    cursor_close(&cursors[1]);
    cursors[1] = cursors[0];
    struct stream *stream = stream_open_any(file->folder->path, NULL);
    cursors[0] = stream ? (struct cursor){file->folder, stream, unpacker_open(stream, 0), 0}
                        : (struct cursor){0};
    return stream ? &cursors[0] : NULL;
}

struct stream *archived_file_open(const struct archived_file *file)
{
    if (file->kept)
        return stream_open_memory(file->path, file->kept, file->kept_size);
    struct cursor *cursor = cursor_before(file);
    if (!cursor)
        return NULL;
    struct member member;
    int status;
    do
        status = unpacker_next(cursor->unpacker, &member);
    while (status > 0 && member.position < file->position);
    cursor->next = file->position + 1;
    if (status > 0 && strcmp(member.path, file->path) == 0)
        return stream_open_member(cursor->unpacker, &member);
    if (status >= 0)
        message_error("%s changed while it was being read", file->folder->path);
    cursor_close(cursor);
    return NULL;
}
