// SPDX-License-Identifier: MIT
#include "userspace/sources/files/input_files.h"

#include "userspace/base/clock.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/sources/files/file_names.h"
#include "userspace/sources/files/former_output.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A file or folder, whichever path led to it. */
struct meeting {
    bool linked; /* it was reached only through a link so far */
    size_t item; /* a file's position in the list, plus 1; or 0 */
};

/* File times move in steps, of at most this much. A change within the same step moves nothing. */
#define FINE_FILE_TIME (SECOND / 50)
#define COARSE_FILE_TIME (2 * SECOND)

/* Its time of change is polled, since inotify sees nothing that other hosts write over NFS. */
struct followed_folder {
    char *path;
    size_t name_offset;
    int64_t copy;
    int64_t changed;
    int64_t look_again; /* by clock_steady, when the step of `changed` is over; or 0 */
};

struct walk {
    struct input_files *files;
    struct names *warned;
    bool extending, in_doubt;
    struct names identities; /* device and inode */
    struct meeting *meetings;
    size_t capacity;
    size_t name_offset; /* these two are the present argument's */
    int64_t copy;
};

static struct meeting *meet(struct walk *walk, const struct stat *status, bool *first)
{
    char *identity = format_text("%jx:%jx", (uintmax_t)status->st_dev, (uintmax_t)status->st_ino);
    uint32_t before = walk->identities.count, number = names_add(&walk->identities, identity);
    free(identity);
    walk->meetings =
        grow_array(walk->meetings, &walk->capacity, number + 1, sizeof(struct meeting));
    *first = number == before;
    if (*first)
        walk->meetings[number] = (struct meeting){0};
    return &walk->meetings[number];
}

static int64_t nanoseconds_of(struct timespec time)
{
    return (int64_t)((uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec);
}

static void take_status(struct input_file *file, const struct stat *status)
{
    file->regular = S_ISREG(status->st_mode);
    file->size = file->regular ? (uint64_t)status->st_size : 0;
    file->modified = nanoseconds_of(status->st_mtim);
}

bool input_file_update(struct input_file *file)
{
    if (file->archived)
        return archive_folder_is_current(file->archived->folder);
    struct stat status;
    if (stat(file->path, &status) != 0)
        return false;
    take_status(file, &status);
    return true;
}

/* Adds a file, or replaces the one at `item`, which counts from 1. Returns where it is. */
static size_t put_file(struct walk *walk, size_t item, const char *path, const struct stat *status)
{
    struct input_files *files = walk->files;
    if (item) {
        free(files->items[item - 1].path);
    } else {
        item = ++files->count;
        files->items = grow_array(files->items, &files->capacity, item, sizeof *files->items);
    }
    char *own = copy_text(path);
    files->items[item - 1] = (struct input_file){own, own + walk->name_offset, .copy = walk->copy};
    take_status(&files->items[item - 1], status);
    return item;
}

enum gravity {
    HARMLESS,
    UNFINISHED, /* how a file looks for a moment while it is written or compressed */
    ODD,
    FAULT,
};

static int skip(struct walk *walk, enum gravity gravity, const char *path, const char *why)
{
    struct names *warned = walk->warned;
    if (!warned && gravity == FAULT)
        return failure("%s: %s", path, why);
    uint32_t before = warned ? warned->count : 0;
    if (!warned || (gravity >= ODD && names_add(warned, path) == before))
        message_say(gravity == HARMLESS ? MESSAGE_DETAIL : MESSAGE_WARNING, "skipping %s: %s", path,
                    why);
    return 0;
}

/* Whether the first `length` bytes of `path` name a file too, as gzip -k leaves it, or gzip while
 * it works. */
static bool has_twin(const char *path, size_t length)
{
    char *twin = format_text("%.*s", (int)length, path);
    bool found = path[length] != '\0' && access(twin, F_OK) == 0;
    free(twin);
    return found;
}

static bool has_twin_in_archive(const struct archived_file *file)
{
    char *twin = format_text("%.*s", (int)uncompressed_length(file->path), file->path);
    bool found = strcmp(twin, file->path) != 0 && names_find(&file->folder->paths, twin) != RT_NONE;
    free(twin);
    return found;
}

static bool lies_unpacked_beside(const struct archived_file *file)
{
    const char *archive = file->folder->path;
    char *twin = format_text("%.*s%s", (int)(basename(archive) - archive), archive,
                             file->path + strlen(archive) + 1);
    struct stat status;
    bool found = stat(twin, &status) == 0 && (uint64_t)status.st_size == file->size;
    free(twin);
    return found;
}

static const char TWIN[] = "it would count the unpacked file beside it twice";

/* As put_file, for each of its files; `*item` is the first. The list takes over the archive. */
static int put_archive(struct walk *walk, size_t *item, struct archive_folder *archive, bool given)
{
    struct input_files *files = walk->files;
    files->archives =
        reallocate(files->archives, files->archive_count + 1, sizeof(struct archive_folder *));
    files->archives[files->archive_count++] = archive;
    if (archive->fault.text)
        return given || !walk->warned ? failure("%s", archive->fault.text)
                                      : skip(walk, FAULT, archive->path, archive->fault.text);
    size_t replaced = *item;
    for (size_t i = 0; i < archive->count; i++) {
        const struct archived_file *file = &archive->files[i];
        if (!file->plain || file->empty) {
            skip(walk, ODD, file->path, file->plain ? "it is empty" : "it is no plain file");
        } else if (has_twin_in_archive(file) || (!given && lies_unpacked_beside(file))) {
            skip(walk, ODD, file->path, TWIN);
        } else {
            bool replacing = replaced > 0 && replaced <= files->count &&
                             files->items[replaced - 1].archived &&
                             files->items[replaced - 1].archived->position == file->position;
            size_t at = put_file(walk, replacing ? replaced++ : 0, file->path, &archive->status);
            files->items[at - 1].size = file->size;
            files->items[at - 1].archived = file;
            *item = *item ? *item : at;
        }
    }
    return 0;
}

static int walk_folder(struct walk *walk, const char *folder, bool linked, bool given);

static int walk_entry(struct walk *walk, const char *path, bool linked)
{
    if (file_name_is_no_traffic(basename(path)))
        return skip(walk, HARMLESS, path, "by its name it holds no traffic");
    struct stat status;
    if (lstat(path, &status) != 0)
        return skip(walk, errno == ENOENT ? HARMLESS : FAULT, path, strerror(errno));
    if (walk->extending && (!S_ISREG(status.st_mode) || status.st_nlink > 1)) {
        walk->in_doubt = true;
        return 0;
    }
    linked |= S_ISLNK(status.st_mode);
    if (S_ISLNK(status.st_mode) && stat(path, &status) != 0)
        return skip(walk, FAULT, path,
                    errno == ENOENT ? "it is a link to a file that does not exist"
                                    : strerror(errno));
    /* A link such as latest.csv comes and goes, so a file is known by its own name. */
    bool first;
    struct meeting *meeting = meet(walk, &status, &first);
    if (!first && (linked || !meeting->linked))
        return skip(walk, HARMLESS, path,
                    "it is the racks file or the output, or was read already");
    meeting->linked = linked;
    if (S_ISDIR(status.st_mode))
        return walk_folder(walk, path, linked, false);
    if (!S_ISREG(status.st_mode))
        return skip(walk, ODD, path, "it is no plain file");
    if (status.st_size == 0 && !walk->warned)
        return skip(walk, UNFINISHED, path, "it is empty");
    if (has_twin(path, uncompressed_length(path)) || has_twin(path, unarchived_length(path)))
        return skip(walk, UNFINISHED, path, TWIN);
    /* By its name, so that a large folder can be listed without opening its files. */
    struct archive_folder *archive =
        path[unarchived_length(path)] ? archive_folder_open(path, &status) : NULL;
    if (archive)
        return put_archive(walk, &meeting->item, archive, false);
    meeting->item = put_file(walk, meeting->item, path, &status);
    return 0;
}

static const char *separator_after(const char *folder)
{
    return folder[strlen(folder) - 1] == '/' ? "" : "/";
}

static int compare_paths(const void *left, const void *right)
{
    return strverscmp(*(char *const *)left, *(char *const *)right);
}

/* Walks the entries in natural order; when extending, only those that were not met before. */
static int walk_entries(struct walk *walk, DIR *entries, const char *folder, bool linked)
{
    char **paths = NULL, *path = allocate(strlen(folder) + NAME_MAX + 2, 1);
    char *name = stpcpy(stpcpy(path, folder), separator_after(folder));
    size_t count = 0, capacity = 0;
    for (struct dirent *entry; errno = 0, (entry = readdir(entries));) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        snprintf(name, NAME_MAX + 1, "%s", entry->d_name);
        uint32_t met = walk->files->met.count;
        if (walk->warned && names_add(&walk->files->met, path) < met && walk->extending)
            continue;
        paths = grow_array(paths, &capacity, count + 1, sizeof *paths);
        paths[count++] = copy_text(path);
    }
    int result = errno ? skip(walk, FAULT, folder, strerror(errno)) : 0;
    if (count > 0)
        qsort(paths, count, sizeof *paths, compare_paths);
    for (size_t i = 0; i < count; i++) {
        if (result == 0)
            result = walk_entry(walk, paths[i], linked);
        free(paths[i]);
    }
    free(paths);
    free(path);
    return result;
}

/* Whether the folder may have changed since the last call. Opening it made NFS ask the server. */
static bool may_have_changed(struct followed_folder *folder, DIR *entries)
{
    struct stat status = {0};
    fstat(dirfd(entries), &status);
    int64_t now = clock_steady();
    if (nanoseconds_of(status.st_ctim) != folder->changed) {
        folder->changed = nanoseconds_of(status.st_ctim);
        folder->look_again = now + (status.st_ctim.tv_nsec ? FINE_FILE_TIME : COARSE_FILE_TIME);
        return true;
    }
    bool due = folder->look_again && now >= folder->look_again;
    if (due)
        folder->look_again = 0;
    return due;
}

static int walk_folder(struct walk *walk, const char *folder, bool linked, bool given)
{
    DIR *entries = opendir(folder);
    if (!entries)
        return given ? failure("%s: %s", folder, strerror(errno))
                     : skip(walk, errno == ENOENT ? HARMLESS : FAULT, folder, strerror(errno));
    struct input_files *files = walk->files;
    if (walk->warned) {
        files->folders = grow_array(files->folders, &files->folder_capacity,
                                    files->folder_count + 1, sizeof *files->folders);
        struct followed_folder *followed = &files->folders[files->folder_count++];
        *followed =
            (struct followed_folder){copy_text(folder), walk->name_offset, .copy = walk->copy};
        may_have_changed(followed, entries);
    }
    int result = walk_entries(walk, entries, folder, linked);
    closedir(entries);
    return result;
}

/* `given` holds the names of the arguments so far, and `copies` how often each came. */
static int walk_argument(struct walk *walk, const char *path, struct names *given, int64_t *copies)
{
    struct stat status = {0};
    if (strcmp(path, "-") != 0 && stat(path, &status) != 0)
        return failure("%s: %s", path, strerror(errno));
    struct archive_folder *archive =
        S_ISREG(status.st_mode) ? archive_folder_open(path, &status) : NULL;
    bool folder = archive || S_ISDIR(status.st_mode), first;
    walk->copy = copies[names_add(given, folder ? "/" : basename(path))]++;
    walk->name_offset =
        folder ? strlen(path) + strlen(separator_after(path)) : (size_t)(basename(path) - path);
    if (!folder) {
        put_file(walk, 0, path, &status);
        return 0;
    }
    if (archive)
        return put_archive(walk, &(size_t){0}, archive, true);
    meet(walk, &status, &first)->linked = false;
    return walk_folder(walk, path, false, true);
}

int input_files_list(const struct source_request *request, struct names *warned,
                     struct input_files *files)
{
    *files = (struct input_files){0};
    struct walk walk = {.files = files, .warned = warned};
    const char *avoided[] = {request->input->counting.racks.racks_path,
                             output_holds_traffic(request->input) ? NULL
                                                                  : request->input->output_path,
                             request->state_path};
    for (size_t i = 0; i < COUNT_OF(avoided); i++) {
        struct stat status;
        bool first;
        if (avoided[i] && stat(avoided[i], &status) == 0)
            meet(&walk, &status, &first);
    }
    struct names given = {0};
    int64_t *copies = allocate(request->path_count, sizeof *copies);
    int result = 0;
    for (size_t i = 0; i < request->path_count && result == 0; i++)
        result = walk_argument(&walk, request->paths[i], &given, copies);
    free(copies);
    names_clear(&given);
    names_clear(&walk.identities);
    free(walk.meetings);
    return result;
}

bool input_files_extend(struct input_files *files, struct names *warned)
{
    struct walk walk = {files, warned, .extending = true};
    for (size_t i = 0; i < files->archive_count; i++)
        walk.in_doubt |= !archive_folder_is_current(files->archives[i]);
    for (size_t i = 0; i < files->folder_count && !walk.in_doubt; i++) {
        struct followed_folder *folder = &files->folders[i];
        walk.name_offset = folder->name_offset;
        walk.copy = folder->copy;
        DIR *entries = opendir(folder->path);
        walk.in_doubt = !entries;
        if (entries && may_have_changed(folder, entries))
            walk_entries(&walk, entries, folder->path, false);
        if (entries)
            closedir(entries);
    }
    names_clear(&walk.identities);
    free(walk.meetings);
    return !walk.in_doubt;
}

struct stream *input_file_open(const struct input_file *file)
{
    return file->archived ? archived_file_open(file->archived)
                          : stream_open_any(file->path, file->wait ? &file->wait->waiter : NULL);
}

void input_files_free(struct input_files *files)
{
    for (size_t i = 0; i < files->count; i++)
        free(files->items[i].path);
    free(files->items);
    for (size_t i = 0; i < files->folder_count; i++)
        free(files->folders[i].path);
    free(files->folders);
    names_clear(&files->met);
    for (size_t i = 0; i < files->archive_count; i++)
        archive_folder_close(files->archives[i]);
    free(files->archives);
}
