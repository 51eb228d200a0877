// SPDX-License-Identifier: MIT
/* The files <start>.<host>.csv of one window. */
#include "userspace/apps/watch/file_readers.h"
#include "userspace/apps/watch/table_window.h"

#include <string.h>

uint32_t count_hosts(struct listed_file *const *files, size_t count)
{
    uint32_t hosts = 0;
    for (size_t i = 0; i < count; i++)
        hosts += i == 0 || files[i]->host != files[i - 1]->host;
    return hosts;
}

static int64_t end_of_window(const struct watcher *watcher, int64_t start,
                             struct listed_file *const *files, size_t count)
{
    const struct window_length *asked = &watcher->options->input.counting.window;
    const struct watch_state *state = watcher->state;
    int64_t end = start, length = asked->nanoseconds;
    for (size_t i = 0; i < count; i++)
        end = files[i]->end > end ? files[i]->end : end;
    /* A file without rows does not say how long its window is. */
    if (!asked->given && end > start)
        return end;
    if (!asked->given && state->windows > 0)
        length = state->last_end - state->last_start;
    return length > INT64_MAX - start || start + length < end ? end : start + length;
}

/* Hosts that came too late for one window are waited for in the next. */
static void expect_late_hosts(struct watcher *watcher, int64_t start,
                              struct listed_file *const *files, size_t count)
{
    uint32_t hosts = 0;
    for (size_t i = 0; i < count; i++)
        hosts += files[i]->start == start && !strchr(basename(files[i]->name), '+');
    watcher_add_late_hosts(watcher, start, hosts);
}

static int take_window(struct watcher *watcher, struct window *window,
                       struct listed_file *const *files, size_t count)
{
    if (watcher_has_decided(watcher, window->start)) {
        int result = watcher_take_late(watcher, window);
        if (result == 0)
            expect_late_hosts(watcher, window->start, files, count);
        return result;
    }
    uint32_t expected = watcher_expected_hosts(watcher);
    window->hosts = count_hosts(files, count);
    window->incomplete = window->hosts < expected;
    window->hosts_missing = window->incomplete ? expected - window->hosts : 0;
    return watcher_decide(watcher, window);
}

int read_window_files(struct watcher *watcher, int64_t start, struct listed_file *const *files,
                      size_t count)
{
    struct window *window = window_new(start, end_of_window(watcher, start, files, count));
    int result = 0;
    for (size_t i = 0; i < count && result == 0; i++) {
        files[i]->unreadable = table_add_to_window(files[i]->path, &watcher->options->input,
                                                   watcher->map, window) != 0;
        result = files[i]->unreadable ? WATCH_BAD_INPUT : 0;
    }
    if (result == 0)
        result = take_window(watcher, window, files, count);
    window_free(window);
    for (size_t i = 0; i < count && result == 0; i++)
        watcher_note(watcher, files[i]->key, files[i]->number);
    return result == 0 ? watcher_save_when_due(watcher) : result;
}
