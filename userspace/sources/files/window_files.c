// SPDX-License-Identifier: MIT
/* The files <start>.<host>.csv of one window. */
#include "userspace/sources/files/listing.h"

#include <assert.h>
#include <string.h>

uint32_t count_hosts(struct selection group)
{
    uint32_t hosts = 0;
    for (size_t i = 0; i < group.count; i++) {
        assert(i == 0 || group.files[i - 1]->host <= group.files[i]->host);
        hosts += i == 0 || group.files[i]->host != group.files[i - 1]->host;
    }
    return hosts;
}

static int64_t end_of_window(const struct listing *listing, int64_t start, struct selection group)
{
    const struct window_length *asked = &listing->request->input->counting.window;
    const struct bookmark *bookmark = listing->taker->bookmark;
    int64_t end = start, length = asked->nanoseconds;
    for (size_t i = 0; i < group.count; i++)
        end = group.files[i]->end > end ? group.files[i]->end : end;
    /* A file without rows does not say how long its window is. */
    if (!asked->given && end > start)
        return end;
    if (!asked->given && bookmark->windows > 0)
        length = bookmark->last_end - bookmark->last_start;
    return length > INT64_MAX - start || start + length < end ? end : start + length;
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

int read_window_files(const struct listing *listing, int64_t start, struct selection group)
{
    const struct window_taker *taker = listing->taker;
    struct window *window = window_new(0, 0);
    struct window_taker summing = sum_taker(window, taker->map);
    if (selection_read(listing, group, &summing) != 0) {
        window_free(window);
        return BAD_INPUT;
    }
    uint32_t expected = bookmark_expected_hosts(taker->bookmark);
    window->start = start;
    window->end = end_of_window(listing, start, group);
    window->hosts = count_hosts(group);
    window->hosts_missing = window->hosts < expected ? expected - window->hosts : 0;
    window->incomplete |= window->hosts_missing > 0;
    int result = bookmark_has_window(taker->bookmark, start) ? take_late(taker, window, group)
                                                             : hand_over(taker, window);
    return result == 0 ? selection_finish(listing, group) : result;
}
