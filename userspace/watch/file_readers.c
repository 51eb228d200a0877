#include "userspace/watch/file_readers.h"

#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/watch/table_window.h"

#include <stdlib.h>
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

int read_window_files(struct watcher *watcher, int64_t start, struct listed_file *const *files,
                      size_t count)
{
    struct window *window = window_new(start, end_of_window(watcher, start, files, count));
    int result = 0;
    for (size_t i = 0; i < count && result == 0; i++)
        if (table_add_to_window(files[i]->path, &watcher->options->input, watcher->map, window) !=
            0)
            result = WATCH_BAD_INPUT;
    window->hosts = count_hosts(files, count);
    uint32_t expected = watcher_expected_hosts(watcher);
    window->incomplete = window->hosts < expected;
    window->hosts_missing = window->incomplete ? expected - window->hosts : 0;
    if (result == 0 && watcher_has_decided(watcher, start))
        result = watcher_take_late(watcher, window);
    else if (result == 0)
        result = watcher_decide(watcher, window);
    window_free(window);
    for (size_t i = 0; i < count && result == 0; i++)
        watcher_note(watcher, files[i]->key, files[i]->number);
    return result == 0 ? watcher_save_when_due(watcher) : result;
}

/* ---- Files with many windows ---- */

struct timed_run {
    struct watcher *watcher;
    struct listed_file *const *files;
    size_t count;
    bool all_new; /* no file by these names was read before, so all that they hold is new */
    bool begun;
    size_t repeated, changed;
    int result; /* the watcher's */
};

/* The same for the same counts, in whatever order the rows came. */
static int64_t fingerprint_of(const struct window *window, enum weight_kind weight)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < window->cell_count; i++) {
        const struct cell *cell = &window->cells[i];
        double amount = (double)cell->counts.of[weight];
        int64_t bits;
        memcpy(&bits, &amount, sizeof bits);
        int64_t hash = ledger_hash_text(bits, window->racks.text[cell->src]);
        sum += amount > 0 ? (uint64_t)ledger_hash_text(hash, window->racks.text[cell->dst]) : 0;
    }
    return (int64_t)(sum >> 1);
}

/* Takes a window that has a decision, if its counts are certain to be new. */
static int take_again(struct timed_run *run, const struct window *window, struct counted_part part)
{
    struct watch_state *state = run->watcher->state;
    bool comparable = false, same = false;
    for (size_t i = 0; i < state->part_count; i++)
        if (state->parts[i].start == part.start) {
            comparable = true;
            same |= state->parts[i].fingerprint == part.fingerprint;
        }
    if (same || !comparable || !run->all_new) {
        run->repeated += same || !comparable;
        run->changed += !same && comparable;
        return 0;
    }
    int result = watcher_take_late(run->watcher, window);
    if (result == 0)
        state_add_part(state, part);
    return result;
}

static int take_timed(struct timed_run *run, struct window *window)
{
    struct watcher *watcher = run->watcher;
    if (window->start == 0 && window->end == 0)
        return window->cell_count > 0 ? watcher_decide_untimed(watcher, window) : 0;
    struct counted_part part = {window->start, fingerprint_of(window, watcher->state->weight)};
    if (watcher_has_decided(watcher, window->start))
        return take_again(run, window, part);
    int result = watcher_decide(watcher, window);
    if (result == 0)
        state_add_part(watcher->state, part);
    return result;
}

static int receive_timed(void *context, struct window *window)
{
    struct timed_run *run = context;
    run->result = watcher_must_stop(run->watcher) ? WATCH_STOPPED : take_timed(run, window);
    bool whole_files = window->start == 0 && window->end == 0;
    window_free(window);
    for (size_t i = 0; i < run->count && !run->begun; i++)
        watcher_note(run->watcher, LEDGER_FILES_BEGUN, listed_file_name_hash(run->files[i]));
    run->begun = true;
    /* A window without times is known only by its files, so it is saved when they are noted. */
    if (run->result == 0 && !whole_files)
        run->result = watcher_save_when_due(run->watcher);
    return run->result;
}

int read_timed_files(struct watcher *watcher, struct listed_file *const *files, size_t count)
{
    struct timed_run run = {.watcher = watcher, .files = files, .count = count, .all_new = true};
    char **paths = allocate(count, sizeof *paths);
    for (size_t i = 0; i < count; i++) {
        paths[i] = files[i]->path;
        if (ledger_has(&watcher->state->ledger, LEDGER_FILES_BEGUN,
                       listed_file_name_hash(files[i])))
            run.all_new = false;
    }
    int result = input_read_windows(paths, count, &watcher->options->input, watcher->map,
                                    receive_timed, &run);
    free(paths);
    const char *others = count > 1 ? " and the files beside it" : "";
    if (run.repeated > 0)
        note("%s%s: skipped %zu windows that were decided before", files[0]->path, others,
             run.repeated);
    if (run.changed > 0)
        warning("%s%s: the counts of %zu windows have changed since they were decided, and the "
                "difference is left out: give late counts in a file of their own",
                files[0]->path, others, run.changed);
    if (result != 0)
        return run.result != 0 ? run.result : WATCH_BAD_INPUT;
    for (size_t i = 0; i < count; i++)
        if (files[i]->regular)
            watcher_note(watcher, files[i]->key, files[i]->number);
    return watcher_save_when_due(watcher);
}

/* ---- Tables without times ---- */

/* The ledger holds, under the file's own number, how many of its rows have been decided. */
struct batch_run {
    struct watcher *watcher;
    const struct listed_file *file;
    struct window *window;
    int64_t rows, decided_rows;
    int result; /* the watcher's */
};

static int decide_batch(struct batch_run *run)
{
    struct watcher *watcher = run->watcher;
    int result =
        watcher_must_stop(watcher) ? WATCH_STOPPED : watcher_decide_untimed(watcher, run->window);
    window_free(run->window);
    run->window = window_new(0, 0);
    run->decided_rows = run->rows;
    return result;
}

static int receive_row(void *context, const struct flow_row *row)
{
    struct batch_run *run = context;
    if (++run->rows <= run->decided_rows)
        return 0;
    window_add(run->window, row->src, row->dst, &row->counts);
    if ((uint64_t)(run->rows - run->decided_rows) != run->watcher->options->batch)
        return 0;
    run->result = decide_batch(run);
    if (run->result != 0)
        return run->result;
    watcher_note(run->watcher, run->file->number, run->rows);
    return run->result = watcher_save_when_due(run->watcher);
}

int read_untimed_file(struct watcher *watcher, const struct listed_file *file)
{
    struct batch_run run = {.watcher = watcher,
                            .file = file,
                            .window = window_new(0, 0),
                            .decided_rows = ledger_last(&watcher->state->ledger, file->number)};
    int result =
        table_read_rows(file->path, &watcher->options->input, watcher->map, receive_row, &run);
    if (result != 0)
        result = run.result != 0 ? run.result : WATCH_BAD_INPUT;
    else if (run.rows > run.decided_rows)
        result = decide_batch(&run);
    window_free(run.window);
    if (result != 0)
        return result;
    if (file->regular)
        watcher_note(watcher, file->key, file->number);
    return watcher_save_when_due(watcher);
}
