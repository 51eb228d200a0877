// SPDX-License-Identifier: MIT
#include "userspace/sources/files/input_files.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/sources/files/file_names.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A file or folder, whichever path led to it. */
struct meeting {
    bool linked; /* it was reached only through a link so far */
    size_t item; /* a file's position in the list, plus 1; or 0 */
};

struct walk {
    struct input_files *files;
    struct names *warned;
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
    files->items[item - 1] = (struct input_file){
        .path = own,
        .name = own + walk->name_offset,
        .copy = walk->copy,
        .regular = S_ISREG(status->st_mode),
        .size = S_ISREG(status->st_mode) ? (uint64_t)status->st_size : 0,
        .modified = (int64_t)((uint64_t)status->st_mtim.tv_sec * SECOND +
                              (uint64_t)status->st_mtim.tv_nsec),
    };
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

/* Whether x.gz has x beside it, as gzip -k leaves it, or gzip while it works. */
static bool has_uncompressed_twin(const char *path)
{
    char *twin = format_text("%.*s", (int)uncompressed_length(path), path);
    bool found = strcmp(twin, path) != 0 && access(twin, F_OK) == 0;
    free(twin);
    return found;
}

static int walk_folder(struct walk *walk, const char *folder, bool linked, bool given);

static int walk_entry(struct walk *walk, const char *path, bool linked)
{
    if (file_name_is_no_traffic(basename(path)))
        return skip(walk, HARMLESS, path, "by its name it holds no traffic");
    struct stat status;
    if (lstat(path, &status) != 0)
        return skip(walk, errno == ENOENT ? HARMLESS : FAULT, path, strerror(errno));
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
    if (status.st_size == 0)
        return skip(walk, UNFINISHED, path, "it is empty");
    if (has_uncompressed_twin(path))
        return skip(walk, UNFINISHED, path, "it would count the uncompressed file beside it twice");
    meeting->item = put_file(walk, meeting->item, path, &status);
    return 0;
}

static int not_dots(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

static const char *separator_after(const char *folder)
{
    return folder[strlen(folder) - 1] == '/' ? "" : "/";
}

static int walk_folder(struct walk *walk, const char *folder, bool linked, bool given)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, not_dots, versionsort), result = 0;
    if (count < 0)
        return given ? failure("%s: %s", folder, strerror(errno))
                     : skip(walk, errno == ENOENT ? HARMLESS : FAULT, folder, strerror(errno));
    for (int i = 0; i < count; i++) {
        char *path = format_text("%s%s%s", folder, separator_after(folder), entries[i]->d_name);
        if (result == 0)
            result = walk_entry(walk, path, linked);
        free(path);
        free(entries[i]);
    }
    free(entries);
    return result;
}

/* `given` holds the names of the arguments so far, and `copies` how often each came. */
static int walk_argument(struct walk *walk, const char *path, struct names *given, int64_t *copies)
{
    struct stat status = {0};
    if (strcmp(path, "-") != 0 && stat(path, &status) != 0)
        return failure("%s: %s", path, strerror(errno));
    bool folder = S_ISDIR(status.st_mode), first;
    walk->copy = copies[names_add(given, folder ? "/" : basename(path))]++;
    walk->name_offset =
        folder ? strlen(path) + strlen(separator_after(path)) : (size_t)(basename(path) - path);
    if (!folder) {
        put_file(walk, 0, path, &status);
        return 0;
    }
    meet(walk, &status, &first)->linked = false;
    return walk_folder(walk, path, false, true);
}

int input_files_list(const struct source_request *request, struct names *warned,
                     struct input_files *files)
{
    *files = (struct input_files){0};
    struct walk walk = {.files = files, .warned = warned};
    const char *avoided[] = {request->input->counting.racks.racks_path, request->input->output_path,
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

void input_files_free(struct input_files *files)
{
    for (size_t i = 0; i < files->count; i++)
        free(files->items[i].path);
    free(files->items);
}
