// SPDX-License-Identifier: MIT
/* The files <start>.<host>.csv of each window, which are summed. */
#include "userspace/base/memory.h"
#include "userspace/base/stop.h"
#include "userspace/sources/files/listing.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* The files of one window, sorted by host. */
struct group {
    struct selection of;
    int64_t start, end; /* the end is the start if no file has rows */
    int64_t first_seen;
    uint32_t hosts, partial_hosts;
};

static int compare_files(const void *left, const void *right)
{
    const struct listed_file *a = *(struct listed_file *const *)left;
    const struct listed_file *b = *(struct listed_file *const *)right;
    int64_t first[] = {a->window, a->host, a->start, a->key};
    int64_t second[] = {b->window, b->host, b->start, b->key};
    for (size_t i = 0; i < COUNT_OF(first); i++)
        if (first[i] != second[i])
            return first[i] < second[i] ? -1 : 1;
    return 0;
}

static struct group first_group(struct selection all)
{
    int64_t start = all.files[0]->window;
    struct group group = {{all.files, 0}, start, start, .first_seen = INT64_MAX};
    bool host_is_partial = false;
    for (size_t i = 0; i < all.count && all.files[i]->window == start; group.of.count = ++i) {
        assert(i == 0 || all.files[i - 1]->host <= all.files[i]->host);
        if (i == 0 || all.files[i]->host != all.files[i - 1]->host) {
            group.hosts++;
            host_is_partial = false;
        }
        group.partial_hosts += all.files[i]->partial && !host_is_partial;
        host_is_partial |= all.files[i]->partial;
        group.end = MAX(group.end, all.files[i]->end);
        group.first_seen = MIN(group.first_seen, all.files[i]->unchanged_since);
    }
    return group;
}

/* Whether a followed window has all that it is worth waiting for. `arriving` is the first window
 * with a file that is still being written. */
static bool is_ready(const struct listing *listing, struct group group, int64_t arriving,
                     bool is_last)
{
    const struct bookmark *bookmark = listing->taker->bookmark;
    if (!listing->following || bookmark_has_window(bookmark, group.start))
        return true;
    const struct window_length *length = &listing->request->input->counting.window;
    if (length->given && is_last && group.end - group.start < length->nanoseconds)
        return false;
    bool all_there = group.start < arriving && group.hosts >= bookmark_expected_hosts(bookmark);
    return all_there || listing->listed - group.first_seen >= listing->request->grace;
}

static int64_t end_of_window(const struct listing *listing, struct group group)
{
    const struct window_length *asked = &listing->request->input->counting.window;
    const struct bookmark *bookmark = listing->taker->bookmark;
    int64_t length = asked->nanoseconds;
    /* A file without rows does not say how long its window is. */
    if (!asked->given && group.end > group.start)
        return group.end;
    if (!asked->given && bookmark->windows > 0)
        length = bookmark->last_end - bookmark->last_start;
    return length > INT64_MAX - group.start ? group.end : MAX(group.end, group.start + length);
}

/* Hosts that came too late for one window are waited for in the next. */
static int take_late(const struct window_taker *taker, struct window *window,
                     struct selection group)
{
    int64_t start = window->start;
    int result = hand_over_late(taker, window);
    for (size_t i = 0; i < group.count && result == 0; i++)
        if (group.files[i]->start == start && !strchr(basename(group.files[i]->input.name), '+'))
            bookmark_add_late_hosts(taker->bookmark, start, 1);
    return result;
}

static int read_group(const struct listing *listing, struct group group)
{
    const struct window_taker *taker = listing->taker;
    struct window *window = window_new(0, 0);
    struct window_taker summing = sum_taker(window, taker->map);
    int result = selection_read(listing, group.of, &summing);
    if (result != 0) {
        window_free(window);
        return result;
    }
    window->start = group.start;
    window->end = end_of_window(listing, group);
    /* Beside hosts that counted all of the window, those that did not are missing, as they are in a
     * fleet. If none did, the shares are not skewed, and the window is as a partial live one. */
    uint32_t lacking = group.partial_hosts < group.hosts ? group.partial_hosts : 0;
    window->hosts = group.hosts - lacking;
    window->hosts_missing =
        MAX(bookmark_expected_hosts(taker->bookmark), group.hosts) - window->hosts;
    window->incomplete |= window->hosts_missing > 0;
    bool late = bookmark_has_window(taker->bookmark, group.start);
    result = late ? take_late(taker, window, group.of) : hand_over(taker, window);
    if (result == 0 && !late)
        bookmark_add_late_hosts(taker->bookmark, group.start, lacking);
    return result == 0 ? selection_finish(listing, group.of) : result;
}

int read_window_files(const struct listing *listing, struct selection all)
{
    int64_t arriving = INT64_MAX;
    for (size_t i = 0; i < listing->count; i++) {
        const struct listed_file *file = &listing->files[i];
        if (file->kind == FILE_UNEXAMINED && file->named_as_window && file->input.size > 0)
            arriving = MIN(arriving, file->window);
    }
    qsort(all.files, all.count, sizeof(struct listed_file *), compare_files);
    int result = 0;
    while (all.count > 0 && result == 0 && !stop_requested()) {
        struct group group = first_group(all);
        all = (struct selection){all.files + group.of.count, all.count - group.of.count};
        if (!is_ready(listing, group, arriving, all.count == 0))
            break;
        result = read_group(listing, group);
    }
    return result;
}
