// SPDX-License-Identifier: MIT
/* A table without times: one window, or with --batch one for every so many rows. */
#include "userspace/base/stop.h"
#include "userspace/formats/input/input_format.h"
#include "userspace/sources/files/listing.h"

/* The ledger holds, under the file's own number, how many of its rows have been taken. */
struct batch_run {
    const struct listing *listing;
    const struct listed_file *file;
    struct window *window;
    int64_t rows, taken_rows;
    int result; /* the taker's */
};

static int take_batch(struct batch_run *run)
{
    struct window *full = run->window;
    run->window = window_new(0, 0);
    run->taken_rows = run->rows;
    return hand_over_untimed(run->listing->taker, full, run->listing->request->input);
}

static int receive_row(void *context, const struct flow_row *row)
{
    struct batch_run *run = context;
    if (++run->rows <= run->taken_rows)
        return 0;
    window_add(run->window, row->src, row->dst, &row->counts);
    if ((uint64_t)(run->rows - run->taken_rows) != run->listing->request->batch)
        return 0;
    run->result = take_batch(run);
    if (run->result != 0)
        return run->result;
    const struct window_taker *taker = run->listing->taker;
    bookmark_note(taker->bookmark, run->file->number, run->rows);
    return run->result = taker->checkpoint(taker->context, false);
}

static int read_file(const struct listing *listing, struct listed_file *file)
{
    struct selection alone = {&file, 1};
    const struct window_taker *taker = listing->taker;
    struct batch_run run = {listing, file, window_new(0, 0),
                            .taken_rows = ledger_last(&taker->bookmark->ledger, file->number)};
    struct stream *stream = input_file_open(&file->input);
    int result =
        stream ? input_rows_read(stream, listing->request->input, taker->map, receive_row, &run)
               : -1;
    stream_close(stream);
    if (listing->wait->broken_off)
        result = run.result = listing->wait->result;
    if (result != 0)
        result = run.result != 0 ? run.result : selection_give_up(listing, alone);
    else if (run.rows > run.taken_rows)
        result = take_batch(&run);
    window_free(run.window);
    return result == 0 ? selection_finish(listing, alone) : result;
}

int read_untimed_files(const struct listing *listing, struct selection all)
{
    int result = 0;
    for (size_t i = 0; i < all.count && result == 0 && !stop_requested(); i++)
        result = read_file(listing, all.files[i]);
    return result;
}
