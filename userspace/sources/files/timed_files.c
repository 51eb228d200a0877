// SPDX-License-Identifier: MIT
/* Captures and tables that hold many windows. A file that was read to its end is known by its
 * content; within any other, a window that has a decision is told by a fingerprint of its counts.
 */
#include "userspace/apps/watch/file_readers.h"
#include "userspace/base/memory.h"
#include "userspace/sources/files/input.h"

#include <stdlib.h>
#include <string.h>

struct timed_run {
    struct watcher *watcher;
    struct listed_file *const *files;
    size_t count;
    bool all_new; /* no file by these names was read before, so all that they hold is new */
    bool resumed; /* an earlier run began on just these files */
    bool begun;
    int64_t identity; /* of the files together */
    size_t repeated, left_out;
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
    if (same || (!comparable && (run->resumed || !run->all_new))) {
        run->repeated++;
        return 0;
    }
    if (!comparable || !run->all_new) {
        run->left_out++;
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

static void note_begun(struct timed_run *run)
{
    for (size_t i = 0; i < run->count; i++)
        watcher_note(run->watcher, LEDGER_FILES_BEGUN, listed_file_name_hash(run->files[i]));
    if (run->all_new)
        watcher_note(run->watcher, LEDGER_FILES_BEGUN, run->identity);
    run->begun = true;
}

static int receive_timed(void *context, struct window *window)
{
    struct timed_run *run = context;
    run->result = watcher_must_stop(run->watcher) ? WATCH_STOPPED : take_timed(run, window);
    bool whole_files = window->start == 0 && window->end == 0;
    window_free(window);
    if (!run->begun)
        note_begun(run);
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
        run.identity = ledger_hash_number(run.identity, files[i]->number);
    }
    run.resumed = ledger_has(&watcher->state->ledger, LEDGER_FILES_BEGUN, run.identity);
    run.all_new |= run.resumed;
    int result = input_read_windows(paths, count, &watcher->options->input, watcher->map,
                                    receive_timed, &run);
    free(paths);
    const char *others = count > 1 ? " and the files beside it" : "";
    if (run.repeated > 0)
        message_note("%s%s: skipped %zu windows that were decided before", files[0]->path, others,
                     run.repeated);
    if (run.left_out > 0)
        message_warning(
            "%s%s: %zu windows were decided before, from other counts, and are left out so that "
            "nothing counts twice: give late counts as files <start>.<host>.csv",
            files[0]->path, others, run.left_out);
    if (result != 0)
        return run.result != 0 ? run.result : WATCH_BAD_INPUT;
    for (size_t i = 0; i < count; i++)
        if (files[i]->regular)
            watcher_note(watcher, files[i]->key, files[i]->number);
    return watcher_save_when_due(watcher);
}
