// SPDX-License-Identifier: MIT
#include "userspace/sources/files/file_names.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

static bool matches_any(const char *name, const char *const *patterns, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (fnmatch(patterns[i], name, FNM_CASEFOLD) == 0)
            return true;
    return false;
}

/* A hidden file, one still being written or copied, or an editor's. */
static bool is_temporary(const char *name)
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

bool file_name_is_no_traffic(const char *name)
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
    char *host = window_file_host(name, &start);
    bool no_traffic =
        !host && (is_temporary(name) || matches_any(name, patterns, COUNT_OF(patterns)));
    free(host);
    return no_traffic;
}

bool path_is_no_traffic(const char *path)
{
    char *parts = copy_text(path), *rest = parts;
    bool found = false;
    for (const char *part; !found && (part = strsep(&rest, "/"));)
        found = strcmp(part, ".") != 0 && strcmp(part, "..") != 0 && file_name_is_no_traffic(part);
    free(parts);
    return found;
}

/* `endings` ends with NULL. */
static size_t length_without(const char *name, size_t length, const char *const *endings)
{
    for (; *endings; endings++) {
        size_t size = strlen(*endings);
        if (length > size && strncasecmp(name + length - size, *endings, size) == 0)
            return length - size;
    }
    return length;
}

size_t uncompressed_length(const char *name)
{
    static const char *const endings[] = {".gz", ".zst", ".xz", ".bz2", ".lz4", NULL};
    return length_without(name, strlen(name), endings);
}

size_t unarchived_length(const char *name)
{
    static const char *const endings[] = {".tar", ".zip",  ".tgz",  ".txz",
                                          ".tbz", ".tbz2", ".tzst", NULL};
    size_t uncompressed = uncompressed_length(name);
    size_t length = length_without(name, uncompressed, endings);
    return length < uncompressed ? length : strlen(name);
}

char *window_file_host(const char *path, int64_t *start)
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
