// SPDX-License-Identifier: MIT
/* A table without times: one window, or with --batch one for every so many rows. */
#include "userspace/apps/watch/file_readers.h"
#include "userspace/apps/watch/table_window.h"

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
