// SPDX-License-Identifier: MIT
/* Files and folders: which files are read, when, and in what order. */
#include "userspace/base/clock.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/outfile.h"
#include "userspace/base/stop.h"
#include "userspace/sources/files/input.h"
#include "userspace/sources/files/listing.h"

#include <stdlib.h>

/* A followed file is read once it has not changed for this long, in case it is being copied. */
#define SETTLING_TIME SECOND
#define SCAN_INTERVAL (SECOND / 4)
/* A large folder is left alone this many times as long as it takes to list. */
enum { REST_PER_SCAN = 20 };

static bool is_settled(const struct listing *listing, const struct listed_file *file)
{
    return !listing->following || listing->listed - file->unchanged_since >= SETTLING_TIME;
}

/* A daemon outlives a bad file, and reads those beside it in the next round; a replay does not. */
static int go_on_after(const struct listing *listing, int result, struct selection selection)
{
    if (result != BAD_INPUT)
        return result;
    if (!listing->following)
        return -1;
    bool culprit_known = false;
    for (size_t i = 0; i < selection.count; i++)
        culprit_known |= selection.files[i]->unreadable;
    for (size_t i = 0; i < selection.count; i++)
        if (selection.files[i]->unreadable || !culprit_known) {
            message_warning("%s is left out until it changes", selection.files[i]->input.path);
            selection.files[i]->kind = FILE_DISMISSED;
        }
    return 0;
}

/* The settled files of one kind that are still to be counted. */
static struct selection select_files(struct listing *listing, enum file_kind kind)
{
    struct selection selection = {.files = allocate(listing->count, sizeof(struct listed_file *))};
    for (size_t i = 0; i < listing->count && !stop_requested(); i++) {
        struct listed_file *file = &listing->files[i];
        if (file->kind == FILE_UNEXAMINED && is_settled(listing, file))
            listed_file_examine(file, listing);
        if (file->kind != kind)
            continue;
        if (ledger_has(&listing->taker->bookmark->ledger, file->key, file->number)) {
            listing->counted++;
            file->kind = FILE_DISMISSED;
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
static int64_t first_unsettled(const struct listing *listing, const struct window_length *length)
{
    int64_t first = INT64_MAX;
    for (size_t i = 0; i < listing->count; i++) {
        struct listed_file file = listing->files[i];
        if (!is_settled(listing, &file) && listed_file_parse_name(&file) &&
            window_of(&file, length) < first)
            first = window_of(&file, length);
    }
    return first;
}

/* Whether a followed window has all that it is worth waiting for. */
static bool is_ready(const struct listing *listing, int64_t start, struct selection group,
                     int64_t unsettled, bool is_last)
{
    const struct bookmark *bookmark = listing->taker->bookmark;
    if (!listing->following || bookmark_has_window(bookmark, start))
        return true;
    int64_t first_seen = INT64_MAX, covered = start;
    for (size_t i = 0; i < group.count; i++) {
        const struct listed_file *file = group.files[i];
        first_seen = file->unchanged_since < first_seen ? file->unchanged_since : first_seen;
        covered = file->end > covered ? file->end : covered;
    }
    const struct window_length *length = &listing->request->input->counting.window;
    if (length->given && is_last && covered - start < length->nanoseconds)
        return false;
    bool all_there = start < unsettled && count_hosts(group) >= bookmark_expected_hosts(bookmark);
    return all_there || listing->listed - first_seen >= listing->request->grace;
}

static int take_window_files(struct listing *listing)
{
    const struct window_length *length = &listing->request->input->counting.window;
    struct selection all = select_files(listing, FILE_WINDOW);
    qsort_r(all.files, all.count, sizeof(struct listed_file *), compare_window_files,
            (void *)length);
    int64_t unsettled = first_unsettled(listing, length);
    int result = 0;
    for (size_t first = 0, end; first < all.count && result == 0 && !stop_requested();
         first = end) {
        int64_t start = window_of(all.files[first], length);
        for (end = first + 1; end < all.count && window_of(all.files[end], length) == start;)
            end++;
        struct selection group = {all.files + first, end - first};
        if (!is_ready(listing, start, group, unsettled, end == all.count))
            break;
        result = read_window_files(listing, start, group);
        if (result == BAD_INPUT) {
            result = go_on_after(listing, result, group);
            break;
        }
    }
    free(all.files);
    return result;
}

static int take_listed(struct listing *listing)
{
    int result = take_window_files(listing);
    if (result != 0)
        return result;
    struct selection all = select_files(listing, FILE_TIMED);
    if (all.count > 0 && !stop_requested())
        result = go_on_after(listing, read_timed_files(listing, all), all);
    free(all.files);
    all = result == 0 ? select_files(listing, FILE_UNTIMED) : (struct selection){0};
    for (size_t i = 0; i < all.count && result == 0 && !stop_requested(); i++)
        result = go_on_after(listing, read_untimed_file(listing, all.files[i]),
                             (struct selection){&all.files[i], 1});
    free(all.files);
    return result;
}

static int follow(struct listing *listing)
{
    const struct source_request *request = listing->request;
    message_note("following %s%s", request->paths[0],
                 request->path_count > 1 ? " and the rest" : "");
    int result = 0;
    for (int64_t rest = SCAN_INTERVAL; result == 0 && !stop_wait(rest);) {
        result = listing_refresh(listing);
        rest = SCAN_INTERVAL + REST_PER_SCAN * (clock_steady() - listing->listed);
        if (result == 0)
            result = take_listed(listing);
        if (result == 0)
            result = listing->taker->checkpoint(listing->taker->context, true);
    }
    return result;
}

static int read_all_at_once(const struct source_request *request, const struct window_taker *taker)
{
    struct input_files files;
    size_t read;
    int result = input_files_list(request, NULL, &files);
    if (result == 0 && files.count == 0)
        result =
            failure("%s: the folder holds no captures, tables or demand files", request->paths[0]);
    if (result == 0)
        result = input_read(&files, request->input, taker, &read);
    input_files_free(&files);
    return result;
}

int file_source(const struct source_request *request, const struct window_taker *taker)
{
    if (!taker->bookmark)
        return read_all_at_once(request, taker);
    struct listing listing = {request, taker, .following = false};
    for (size_t i = 0; i < request->path_count; i++) {
        if (is_same_file(request->paths[i], request->state_path))
            return failure("%s is the state folder too: give --state a folder of its own",
                           request->paths[i]);
        listing.following |= request->follow && is_folder(request->paths[i]);
    }
    int result = listing_refresh(&listing);
    if (result == 0)
        result = taker->begin(taker->context, listing.following);
    if (result == 0)
        result = listing.following ? follow(&listing) : take_listed(&listing);
    if (result == 0 && !listing.following && listing.counted > 0)
        message_note("skipped %zu file%s that the state has counted before", listing.counted,
                     plural(listing.counted));
    listing_clear(&listing);
    return result;
}
