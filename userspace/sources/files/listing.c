// SPDX-License-Identifier: MIT
#include "userspace/sources/files/listing.h"

#include "userspace/base/clock.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/sources/files/input_files.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { DISMISSED, MOST_DEPTH = 8 };

/* One pass over the paths. */
struct scan {
    struct watcher *watcher;
    struct listing *listing;
    struct ledger still_dismissed;
    struct stat state_folder, racks_file;
    int64_t began, wall_began;
    size_t rewritten; /* window files that changed after they were counted */
    char *first_rewritten;
};

static int64_t nanoseconds_of(struct timespec time)
{
    return (int64_t)((uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec);
}

/* A window file is known by its name alone, so that a long-lived folder is never read twice. */
static bool was_counted(struct scan *scan, struct listed_file *file, const struct stat *status)
{
    const struct watch_state *state = scan->watcher->state;
    if (!listed_file_parse_name(file) || !ledger_has(&state->ledger, file->key, file->number))
        return false;
    scan->listing->counted++;
    int64_t modified = nanoseconds_of(status->st_mtim);
    if (modified > state->scanned && modified <= scan->wall_began && scan->rewritten++ == 0)
        scan->first_rewritten = copy_text(file->path);
    return true;
}

static void add_file(struct scan *scan, const char *path, size_t name_offset, int64_t copy,
                     const struct stat *status)
{
    struct listed_file file = {.path = copy_text(path),
                               .copy = copy,
                               .regular = S_ISREG(status->st_mode),
                               .unchanged_since = scan->began};
    file.name = file.path + name_offset;
    file.signature = ledger_hash_number(ledger_hash_text(copy, path), status->st_size);
    file.signature = ledger_hash_number(file.signature, nanoseconds_of(status->st_mtim));

    struct listing *listing = scan->listing;
    bool dismissed = ledger_has(&listing->dismissed, DISMISSED, file.signature);
    if (dismissed)
        ledger_add(&scan->still_dismissed, DISMISSED, file.signature);
    if (dismissed || was_counted(scan, &file, status)) {
        free(file.path);
        return;
    }
    listing->files =
        grow_array(listing->files, &listing->capacity, listing->count + 1, sizeof file);
    listing->files[listing->count++] = file;
}

static int is_candidate(const struct dirent *entry)
{
    return !input_name_is_temporary(entry->d_name) && !input_name_is_no_traffic(entry->d_name);
}

static bool is_same_file(const struct stat *one, const struct stat *other)
{
    return one->st_dev == other->st_dev && one->st_ino == other->st_ino;
}

static bool is_input_file(const struct scan *scan, const char *path, const struct stat *status)
{
    return S_ISREG(status->st_mode) && status->st_size > 0 &&
           !is_same_file(status, &scan->racks_file) && !input_has_uncompressed_twin(path);
}

static int add_folder(struct scan *scan, const char *path, size_t name_offset, int64_t copy,
                      unsigned depth)
{
    struct dirent **entries;
    int count = scandir(path, &entries, is_candidate, versionsort), result = 0;
    if (count < 0)
        return errno == ENOENT && depth > 0 ? 0 : failure("%s: %s", path, strerror(errno));
    for (int i = 0; i < count; i++) {
        char *inside = format_text("%s/%s", path, entries[i]->d_name);
        struct stat status, own;
        bool present = result == 0 && stat(inside, &status) == 0;
        if (present && is_input_file(scan, inside, &status))
            add_file(scan, inside, name_offset, copy, &status);
        /* A link to a folder could lead to the same files twice. */
        else if (present && lstat(inside, &own) == 0 && S_ISDIR(own.st_mode) &&
                 depth < MOST_DEPTH && !is_same_file(&own, &scan->state_folder))
            result = add_folder(scan, inside, name_offset, copy, depth + 1);
        free(inside);
        free(entries[i]);
    }
    free(entries);
    return result;
}

static int add_paths(struct scan *scan, char *const *paths, size_t count)
{
    struct names names = {0};
    int64_t *copies = allocate(count, sizeof *copies);
    int result = 0;
    for (size_t i = 0; i < count && result == 0; i++) {
        const char *slash = strrchr(paths[i], '/');
        size_t name_offset = slash ? (size_t)(slash + 1 - paths[i]) : 0;
        struct stat status = {0};
        if (strcmp(paths[i], "-") != 0 && stat(paths[i], &status) != 0)
            result = failure("%s: %s", paths[i], strerror(errno));
        else if (!S_ISDIR(status.st_mode))
            add_file(scan, paths[i], name_offset,
                     copies[names_add(&names, paths[i] + name_offset)]++, &status);
        else if (is_same_file(&status, &scan->state_folder))
            result =
                failure("%s is the state folder too: give --state a folder of its own", paths[i]);
        else
            result = add_folder(scan, paths[i], strlen(paths[i]) + 1,
                                copies[names_add(&names, "/")]++, 0);
    }
    free(copies);
    names_clear(&names);
    return result;
}

static int compare_signatures(const void *left, const void *right)
{
    const struct listed_file *a = left, *b = right;
    return (a->signature > b->signature) - (a->signature < b->signature);
}

static void carry_over(struct listing *listing, struct listed_file *old, size_t old_count)
{
    if (old_count == 0)
        return;
    qsort(old, old_count, sizeof *old, compare_signatures);
    for (size_t i = 0; i < listing->count; i++) {
        struct listed_file *file = &listing->files[i];
        const struct listed_file *known =
            bsearch(file, old, old_count, sizeof *old, compare_signatures);
        if (known) {
            struct listed_file fresh = *file;
            *file = *known;
            file->path = fresh.path;
            file->name = fresh.name;
        }
    }
}

static void free_files(struct listed_file *files, size_t count)
{
    for (size_t i = 0; i < count; i++)
        free(files[i].path);
    free(files);
}

int listing_refresh(struct listing *listing, struct watcher *watcher, char *const *paths,
                    size_t count)
{
    struct scan scan = {.watcher = watcher,
                        .listing = listing,
                        .began = clock_steady(),
                        .wall_began = clock_wall()};
    fstat(watcher->folder.lock, &scan.state_folder);
    if (watcher->options->input.counting.racks.racks_path)
        stat(watcher->options->input.counting.racks.racks_path, &scan.racks_file);
    struct listing old = *listing;
    *listing = (struct listing){.dismissed = old.dismissed};
    int result = add_paths(&scan, paths, count);
    carry_over(listing, old.files, old.count);
    free_files(old.files, old.count);
    ledger_clear(&listing->dismissed);
    listing->dismissed = scan.still_dismissed;

    if (scan.rewritten > 0)
        message_warning(
            "%s was written again after it was counted, and is not read again (%zu such in all): a "
            "window file must appear whole, and further counts need a name of their own",
            scan.first_rewritten, scan.rewritten);
    free(scan.first_rewritten);
    watcher->state->scanned = scan.wall_began;
    return result;
}

void listing_clear(struct listing *listing)
{
    free_files(listing->files, listing->count);
    ledger_clear(&listing->dismissed);
    *listing = (struct listing){0};
}

void listing_dismiss(struct listing *listing, const struct listed_file *file)
{
    ledger_add(&listing->dismissed, DISMISSED, file->signature);
}
