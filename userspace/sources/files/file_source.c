// SPDX-License-Identifier: MIT
/* Files and folders: which files are read, when, and in what order. */
#include "userspace/apps/watch/file_readers.h"
#include "userspace/apps/watch/sources.h"
#include "userspace/base/clock.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/outfile.h"
#include "userspace/base/stop.h"

#include <stdlib.h>

/* A followed file is read once it has not changed for this long, in case it is being copied. */
#define SETTLING_TIME SECOND
#define SCAN_INTERVAL (SECOND / 4)
/* A large folder is left alone this many times as long as it takes to list. */
enum { REST_PER_SCAN = 20 };

struct file_source {
    struct watcher *watcher;
    struct listing listing;
    bool following;
    int64_t listed; /* by clock_steady */
};

struct selection {
    struct listed_file **files;
    size_t count;
};

static bool is_settled(const struct file_source *source, const struct listed_file *file)
{
    return !source->following || source->listed - file->unchanged_since >= SETTLING_TIME;
}

/* A daemon outlives a bad file; a replay does not. */
static int go_on_after(struct file_source *source, int result, struct listed_file *const *files,
                       size_t count)
{
    if (result != WATCH_BAD_INPUT)
        return result;
    if (!source->following)
        return -1;
    for (size_t i = 0; i < count; i++) {
        message_warning("%s is left out until it changes", files[i]->path);
        listing_dismiss(&source->listing, files[i]);
    }
    return 0;
}

/* The settled files of one kind that are still to be counted. */
static struct selection select_files(struct file_source *source, enum file_kind kind)
{
    struct listing *listing = &source->listing;
    struct selection selection = {.files = allocate(listing->count, sizeof(struct listed_file *))};
    for (size_t i = 0; i < listing->count && !stop_requested(); i++) {
        struct listed_file *file = &listing->files[i];
        if (!is_settled(source, file))
            continue;
        listed_file_examine(file, source->watcher);
        if (file->kind != kind)
            continue;
        if (ledger_has(&source->watcher->state->ledger, file->key, file->number)) {
            listing->counted++;
            listing_dismiss(listing, file);
        } else {
            selection.files[selection.count++] = file;
        }
    }
    return selection;
}

/* With --window, the files of several shorter windows make one. */
static int64_t window_of(const struct listed_file *file, const struct window_length *length)
{
    return length->given && length->nanoseconds > 0
               ? window_start_of(file->start, length->nanoseconds)
               : file->start;
}

static int compare_window_files(const void *left, const void *right, void *length)
{
    const struct listed_file *a = *(struct listed_file *const *)left;
    const struct listed_file *b = *(struct listed_file *const *)right;
    int64_t first[] = {window_of(a, length), a->host, a->start, a->key};
    int64_t second[] = {window_of(b, length), b->host, b->start, b->key};
    for (size_t i = 0; i < COUNT_OF(first); i++)
        if (first[i] != second[i])
            return first[i] < second[i] ? -1 : 1;
    return 0;
}

/* The start of the earliest window with a file that is still arriving. */
static int64_t first_unsettled(const struct file_source *source, const struct window_length *length)
{
    int64_t first = INT64_MAX;
    for (size_t i = 0; i < source->listing.count; i++) {
        struct listed_file file = source->listing.files[i];
        if (!is_settled(source, &file) && listed_file_parse_name(&file) &&
            window_of(&file, length) < first)
            first = window_of(&file, length);
    }
    return first;
}

/* Whether a followed window has all that it is worth waiting for. */
static bool is_ready(const struct file_source *source, int64_t start, struct selection group,
                     int64_t unsettled, bool is_last)
{
    const struct watcher *watcher = source->watcher;
    if (!source->following || watcher_has_decided(watcher, start))
        return true;
    int64_t first_seen = INT64_MAX, covered = start;
    for (size_t i = 0; i < group.count; i++) {
        const struct listed_file *file = group.files[i];
        first_seen = file->unchanged_since < first_seen ? file->unchanged_since : first_seen;
        covered = file->end > covered ? file->end : covered;
    }
    const struct window_length *length = &watcher->options->input.counting.window;
    if (length->given && is_last && covered - start < length->nanoseconds)
        return false;
    bool all_there = start < unsettled &&
                     count_hosts(group.files, group.count) >= watcher_expected_hosts(watcher);
    return all_there || source->listed - first_seen >= watcher->options->grace;
}

static int take_window_files(struct file_source *source)
{
    struct watcher *watcher = source->watcher;
    struct window_length *length = &watcher->options->input.counting.window;
    struct selection all = select_files(source, FILE_WINDOW);
    qsort_r(all.files, all.count, sizeof(struct listed_file *), compare_window_files, length);
    int64_t unsettled = first_unsettled(source, length);
    int result = 0;
    for (size_t first = 0, end; first < all.count && result == 0 && !stop_requested();
         first = end) {
        int64_t start = window_of(all.files[first], length);
        for (end = first + 1; end < all.count && window_of(all.files[end], length) == start;)
            end++;
        struct selection group = {all.files + first, end - first};
        if (!is_ready(source, start, group, unsettled, end == all.count))
            break;
        result = read_window_files(watcher, start, group.files, group.count);
        if (result != WATCH_BAD_INPUT)
            continue;
        /* The next listing has the window without the bad file. */
        while (!group.files[0]->unreadable)
            group.files++;
        result = go_on_after(source, result, group.files, 1);
        break;
    }
    free(all.files);
    return result;
}

static int take_timed_files(struct file_source *source)
{
    struct selection all = select_files(source, FILE_TIMED);
    int result = 0;
    if (all.count > 0 && !stop_requested())
        result = read_timed_files(source->watcher, all.files, all.count);
    if (result == WATCH_BAD_INPUT && source->following && all.count > 1) {
        /* Only reading them one by one tells the bad from the good. */
        result = 0;
        for (size_t i = 0; i < all.count && result == 0; i++)
            result = go_on_after(source, read_timed_files(source->watcher, &all.files[i], 1),
                                 &all.files[i], 1);
    }
    result = go_on_after(source, result, all.files, all.count);
    free(all.files);
    return result;
}

static int take_untimed_files(struct file_source *source)
{
    struct selection all = select_files(source, FILE_UNTIMED);
    int result = 0;
    for (size_t i = 0; i < all.count && result == 0 && !stop_requested(); i++)
        result =
            go_on_after(source, read_untimed_file(source->watcher, all.files[i]), &all.files[i], 1);
    free(all.files);
    return result;
}

static int take_listed(struct file_source *source)
{
    int result = take_window_files(source);
    if (result == 0)
        result = take_timed_files(source);
    return result == 0 ? take_untimed_files(source) : result;
}

static int list(struct file_source *source, char *const *paths, size_t count)
{
    source->listed = clock_steady();
    return listing_refresh(&source->listing, source->watcher, paths, count);
}

static int follow(struct file_source *source, char *const *paths, size_t count)
{
    int result = watcher_go_live(source->watcher);
    if (result == 0)
        message_note("following %s%s", paths[0], count > 1 ? " and the rest" : "");
    for (int64_t rest = SCAN_INTERVAL; result == 0 && !stop_wait(rest);) {
        result = list(source, paths, count);
        rest = SCAN_INTERVAL + REST_PER_SCAN * (clock_steady() - source->listed);
        if (result == 0)
            result = take_listed(source);
        if (result == 0)
            result = watcher_save(source->watcher);
    }
    return result;
}

int watch_files(struct watcher *watcher, char *const *paths, size_t count)
{
    struct file_source source = {.watcher = watcher};
    for (size_t i = 0; i < count; i++)
        source.following |= !watcher->options->once && is_folder(paths[i]);
    int result = list(&source, paths, count);
    if (result == 0 && source.following)
        result = follow(&source, paths, count);
    else if (result == 0)
        result = watcher_listen(watcher) == 0 ? take_listed(&source) : -1;
    if (result == 0 && !source.following && source.listing.counted > 0)
        message_note("skipped %zu file%s that the state has counted before", source.listing.counted,
                     plural(source.listing.counted));
    listing_clear(&source.listing);
    return result;
}
