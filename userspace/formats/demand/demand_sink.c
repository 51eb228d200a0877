// SPDX-License-Identifier: MIT
#include "userspace/formats/demand/demand_sink.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/outfile.h"
#include "userspace/base/output_guard.h"
#include "userspace/formats/demand/demand_marks.h"
#include "userspace/formats/demand/demand_rows.h"
#include "userspace/formats/demand/own_files.h"

#include <errno.h>
#include <limits.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct window_marks UNMARKED;

enum { REMOVALS_PER_RETENTION = 1000 };

struct demand_sink {
    enum demand_sink_mode mode;
    struct outfile file; /* unless it writes to a folder */
    bool headed;
    char *folder;
    char *staging; /* a hidden folder that holds a conversion's files until it is complete */
    struct names staged;
    int64_t retention, next_removal; /* 0 to keep every file */
    bool removal_failed;
    char host[HOST_NAME_MAX + 1];
};

static int open_folder(struct demand_sink *sink, const char *path)
{
    if (make_folder(path) != 0)
        return -1;
    if (access(path, W_OK) != 0)
        return failure("%s: cannot write: %s", path, strerror(errno));
    sink->folder = copy_text(path);
    if (gethostname(sink->host, sizeof sink->host - 1) != 0 || sink->host[0] == '\0')
        snprintf(sink->host, sizeof sink->host, "host");
    for (char *slash = sink->host; (slash = strchr(slash, '/'));)
        *slash = '_';
    if (sink->mode == SINK_LIVE)
        return 0;
    sink->staging = format_text("%s/.racktree-XXXXXX", path);
    return mkdtemp(sink->staging) ? 0 : failure("%s: cannot write: %s", path, strerror(errno));
}

struct demand_sink *demand_sink_open(const char *path, enum demand_sink_mode mode)
{
    struct demand_sink *sink = allocate(1, sizeof *sink);
    sink->mode = mode;
    bool to_folder = path && *path && strcmp(path, "-") != 0 &&
                     (mode == SINK_LIVE || is_folder(path) || path[strlen(path) - 1] == '/');
    if ((to_folder ? open_folder(sink, path) : outfile_open(&sink->file, path)) == 0)
        return sink;
    demand_sink_close(sink, false);
    return NULL;
}

static void guard_file(void *context, const char *path, int64_t start)
{
    (void)context, (void)start;
    output_guard_add(path);
}

void demand_sink_guard(const struct demand_sink *sink)
{
    if (sink->folder)
        own_files_visit(sink->folder, sink->host, true, guard_file, NULL);
}

void demand_sink_retain(struct demand_sink *sink, int64_t retention)
{
    sink->retention = retention;
}

struct removal {
    struct demand_sink *sink;
    int64_t before;
};

static void remove_if_old(void *context, const char *path, int64_t start)
{
    const struct removal *removal = context;
    if (start >= removal->before || unlink(path) == 0 || errno == ENOENT)
        return;
    if (!removal->sink->removal_failed)
        message_warning("%s is older than --retain, but cannot be removed: %s", path,
                        strerror(errno));
    removal->sink->removal_failed = true;
}

/* A month of windows is a long folder, so it is listed only when a small part of it is due. */
static void remove_old_files(struct demand_sink *sink, const struct window *window)
{
    if (sink->retention == 0 || window->start < sink->next_removal)
        return;
    sink->next_removal = window->start + sink->retention / REMOVALS_PER_RETENTION;
    own_files_visit(sink->folder, sink->host, (window->end - window->start) % SECOND != 0,
                    remove_if_old, &(struct removal){sink, window->start - sink->retention});
}

/* A restart within a window, or a second collector, finds the name taken. Readers sum the files. */
static int commit_under_free_name(struct outfile *file, const char *stem)
{
    int result = 1;
    for (unsigned copy = 1; result == 1; copy++) {
        char *path = copy == 1 ? format_text("%s.csv", stem) : format_text("%s+%u.csv", stem, copy);
        result = outfile_commit_new(file, path);
        free(path);
    }
    return result;
}

static int write_window_file(struct demand_sink *sink, const struct window *window)
{
    char *stem = format_text("%s/%s.%s", sink->staging ? sink->staging : sink->folder,
                             number_seconds(window->start).text, sink->host);
    char *path = format_text("%s.csv", stem);
    struct outfile file;
    int result = outfile_open(&file, path);
    if (result == 0) {
        fputs(demand_header(window_marks(window)), file.stream);
        demand_rows_write(file.stream, window, UNMARKED);
        result = sink->staging ? outfile_commit(&file) : commit_under_free_name(&file, stem);
    }
    if (result == 0 && sink->staging)
        names_add(&sink->staged, path);
    free(path);
    free(stem);
    return result;
}

static void write_header_once(struct demand_sink *sink)
{
    if (!sink->headed)
        fputs(demand_header(UNMARKED), sink->file.stream);
    sink->headed = true;
}

int demand_sink_write(struct demand_sink *sink, const struct window *window)
{
    if (sink->folder) {
        /* First, since it may make room on a full disk. */
        remove_old_files(sink, window);
        return write_window_file(sink, window);
    }
    FILE *out = sink->file.stream;
    struct stat before;
    bool live = sink->mode == SINK_LIVE;
    bool revocable = live && fstat(fileno(out), &before) == 0 && S_ISREG(before.st_mode);
    write_header_once(sink);
    /* Scripts that read a capture's output may tell its windows apart by their text. */
    demand_rows_write(out, window, live ? UNMARKED : window_marks(window));
    if ((!live || fflush(out) == 0) && !ferror(out))
        return 0;
    int cause = errno;
    /* Standard output may be a file on a full disk, which must not end in half a window. */
    __fpurge(out);
    if (revocable && ftruncate(fileno(out), before.st_size) != 0)
        message_warning("%s may end in half a window", sink->file.path);
    return failure("%s: cannot write: %s", sink->file.path, strerror(cause));
}

static int empty_staging(struct demand_sink *sink, bool keep)
{
    int result = 0;
    for (uint32_t i = 0; i < sink->staged.count; i++) {
        const char *staged = sink->staged.text[i];
        char *path = format_text("%s%s", sink->folder, strrchr(staged, '/'));
        if (keep && result == 0 && rename(staged, path) != 0)
            result = failure("%s: cannot write: %s", path, strerror(errno));
        unlink(staged);
        free(path);
    }
    rmdir(sink->staging);
    return result;
}

int demand_sink_close(struct demand_sink *sink, bool complete)
{
    int result = 0;
    if (sink->staging) {
        result = empty_staging(sink, complete);
    } else if (sink->file.stream && complete) {
        write_header_once(sink);
        result = outfile_commit(&sink->file);
    }
    outfile_discard(&sink->file);
    names_clear(&sink->staged);
    free(sink->staging);
    free(sink->folder);
    free(sink);
    return result;
}
