// SPDX-License-Identifier: MIT
#include "userspace/sources/files/input_files.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool matches_any(const char *name, const char *const *patterns, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (fnmatch(patterns[i], name, FNM_CASEFOLD) == 0)
            return true;
    return false;
}

bool input_name_is_temporary(const char *name)
{
    static const char *const patterns[] = {
        ".*",
        "*~",
        "#*#",
        "~$*",
        "*.tmp",
        "*.temp",
        "*.part",
        "*.partial",
        "*.swp",
        "*.bak",
        "*.orig",
        "*.lock",
        "*.filepart",
        "*.crdownload",
        "Thumbs.db",
        "desktop.ini",
        "__MACOSX",
        "lost+found",
        "*:Zone.Identifier",
    };
    return matches_any(name, patterns, COUNT_OF(patterns));
}

bool input_name_is_no_traffic(const char *name)
{
    static const char *const patterns[] = {
        "README*",   "LICEN[CS]E*", "Makefile",    "*.md",  "*.pdf",   "*.png",
        "*.jpg",     "*.html",      "*.svg",       "*.dot", "*.json",  "*.jsonl",
        "*.yaml",    "*.yml",       "*.sh",        "*.py",  "*.ipynb", "MD5SUMS*",
        "SHA*SUMS*", "*.md5",       "*.sha[0-9]*", "*.sig", "*.asc",   "*.pid",
        "nohup.out", "racks.*",     "__pycache__",
    };
    /* A host may be called anything. */
    int64_t start;
    char *host = input_window_file_host(name, &start);
    bool no_traffic = !host && matches_any(name, patterns, COUNT_OF(patterns));
    free(host);
    return no_traffic;
}

/* The length of `name` without a compressed file's ending. */
static size_t uncompressed_length(const char *name)
{
    const char *dot = strrchr(name, '.');
    bool compressed = dot && (strcmp(dot, ".gz") == 0 || strcmp(dot, ".zst") == 0);
    return compressed ? (size_t)(dot - name) : strlen(name);
}

char *input_window_file_host(const char *path, int64_t *start)
{
    static const char digits[] = "0123456789";
    const char *name = basename(path), *end = name + uncompressed_length(name);
    if (end - name < 4 || strncmp(end - 4, ".csv", 4) != 0)
        return NULL;
    end -= 4;
    const char *dot = name + strspn(name, digits);
    if (dot == name || dot >= end || *dot != '.')
        return NULL;
    /* 10.0.0.1 after the seconds is a host, and no fraction. */
    const char *after_fraction = dot + 1 + strspn(dot + 1, digits);
    if (after_fraction > dot + 1 && after_fraction < end && *after_fraction == '.' &&
        !strchr(digits, after_fraction[1]))
        dot = after_fraction;
    const char *plus = memrchr(dot, '+', (size_t)(end - dot));
    if (plus && plus + 1 + strspn(plus + 1, digits) == end)
        end = plus;

    char *seconds = format_text("%.*s", (int)(dot - name), name);
    bool timed = duration_parse(seconds, start);
    free(seconds);
    return timed ? format_text("%.*s", (int)(end - dot - 1), dot + 1) : NULL;
}

struct listing {
    struct input_files *files;
    struct names seen; /* device and inode of each file and folder met, and of those to avoid */
};

static bool first_meeting(struct listing *listing, const struct stat *status)
{
    char *identity = format_text("%jx:%jx", (uintmax_t)status->st_dev, (uintmax_t)status->st_ino);
    uint32_t before = listing->seen.count;
    names_add(&listing->seen, identity);
    free(identity);
    return listing->seen.count > before;
}

static void add_file(struct input_files *files, const char *path, uint64_t size)
{
    files->items =
        grow_array(files->items, &files->capacity, files->count + 1, sizeof *files->items);
    files->items[files->count++] = (struct input_file){copy_text(path), size};
}

bool input_has_uncompressed_twin(const char *path)
{
    char *twin = format_text("%.*s", (int)uncompressed_length(path), path);
    bool found = strcmp(twin, path) != 0 && access(twin, F_OK) == 0;
    free(twin);
    return found;
}

static int list_folder(struct listing *listing, const char *folder);

static int list_entry(struct listing *listing, const char *path, const char *name)
{
    if (input_name_is_temporary(name) || input_name_is_no_traffic(name)) {
        message_detail("skipping %s: by its name it holds no traffic", path);
        return 0;
    }
    struct stat status;
    if (stat(path, &status) != 0)
        return failure("%s: %s", path, strerror(errno));
    if (!first_meeting(listing, &status))
        message_detail("skipping %s: it is the racks file or the output, or was read already",
                       path);
    else if (S_ISDIR(status.st_mode))
        return list_folder(listing, path);
    else if (!S_ISREG(status.st_mode) || status.st_size == 0)
        message_warning("skipping %s: it is %s", path,
                        S_ISREG(status.st_mode) ? "empty" : "no plain file");
    else if (input_has_uncompressed_twin(path))
        message_warning("skipping %s: it would count the uncompressed file beside it twice", path);
    else
        add_file(listing->files, path, (uint64_t)status.st_size);
    return 0;
}

static int not_dots(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

static int list_folder(struct listing *listing, const char *folder)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, not_dots, versionsort), status = 0;
    if (count < 0)
        return failure("%s: %s", folder, strerror(errno));
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    for (int i = 0; i < count; i++) {
        char *path = format_text("%s%s%s", folder, slash, entries[i]->d_name);
        if (status == 0)
            status = list_entry(listing, path, entries[i]->d_name);
        free(path);
        free(entries[i]);
    }
    free(entries);
    return status;
}

static int list_argument(struct listing *listing, const char *path)
{
    struct stat status = {0};
    if (strcmp(path, "-") != 0 && stat(path, &status) != 0)
        return failure("%s: %s", path, strerror(errno));
    if (!S_ISDIR(status.st_mode)) {
        add_file(listing->files, path, S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0);
        return 0;
    }
    first_meeting(listing, &status);
    return list_folder(listing, path);
}

int input_files_list(char *const *paths, size_t count, const struct input_options *options,
                     struct input_files *files)
{
    *files = (struct input_files){0};
    struct listing listing = {.files = files};
    const char *avoided[] = {options->counting.racks.racks_path, options->output_path};
    for (size_t i = 0; i < COUNT_OF(avoided); i++) {
        struct stat status;
        if (avoided[i] && stat(avoided[i], &status) == 0)
            first_meeting(&listing, &status);
    }
    int status = 0;
    for (size_t i = 0; i < count && status == 0; i++)
        status = list_argument(&listing, paths[i]);
    names_clear(&listing.seen);
    if (status == 0 && count > 0 && files->count == 0)
        return failure("%s: the folder holds no captures, tables or demand files", paths[0]);
    return status;
}

void input_files_free(struct input_files *files)
{
    for (size_t i = 0; i < files->count; i++)
        free(files->items[i].path);
    free(files->items);
}
