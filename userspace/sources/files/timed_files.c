// SPDX-License-Identifier: MIT
/* Captures and tables that hold many windows. A file that was read to its end is known by its
 * content; within any other, a window that has a decision is told by a fingerprint of its counts.
 */
#include "userspace/sources/files/listing.h"

#include <string.h>

struct timed_run {
    const struct listing *listing;
    struct selection all;
    bool all_new; /* no file by these names was read before, so all that they hold is new */
    bool resumed; /* an earlier run began on just these files */
    bool begun;
    int64_t identity;  /* of the files together */
    struct ledger own; /* the starts of the windows that this run was the first to hand over */
    size_t repeated, left_out;
    int result; /* the taker's */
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

/* Whether the counts for a window that has a decision are certain to be new. */
static bool is_new(struct timed_run *run, struct counted_part part)
{
    const struct bookmark *bookmark = run->listing->taker->bookmark;
    bool comparable = false, same = false;
    for (size_t i = 0; i < bookmark->part_count; i++)
        if (bookmark->parts[i].start == part.start) {
            comparable = true;
            same |= bookmark->parts[i].fingerprint == part.fingerprint;
        }
    if (same || (!comparable && (run->resumed || !run->all_new)))
        run->repeated++;
    else if (!comparable || !run->all_new)
        run->left_out++;
    else
        return true;
    return false;
}

static int take_timed(struct timed_run *run, struct window *window)
{
    const struct window_taker *taker = run->listing->taker;
    struct counted_part part = {window->start,
                                fingerprint_of(window, run->listing->request->input->weight)};
    bool late = bookmark_has_window(taker->bookmark, window->start);
    if (!late)
        ledger_add(&run->own, 0, window->start);
    /* With --stream, records that come after their window has closed make it again. */
    if (late && !ledger_has(&run->own, 0, window->start) && !is_new(run, part)) {
        window_free(window);
        return 0;
    }
    int result = (late ? hand_over_late : hand_over)(taker, window);
    if (result == 0)
        bookmark_add_part(taker->bookmark, part);
    return result;
}

static void note_begun(struct timed_run *run)
{
    struct bookmark *bookmark = run->listing->taker->bookmark;
    for (size_t i = 0; i < run->all.count; i++)
        bookmark_note(bookmark, LEDGER_FILES_BEGUN, listed_file_name_hash(run->all.files[i]));
    if (run->all_new)
        bookmark_note(bookmark, LEDGER_FILES_BEGUN, run->identity);
    run->begun = true;
}

static void report_skipped(struct timed_run *run)
{
    const char *path = run->all.files[0]->input.path;
    const char *others = run->all.count > 1 ? " and the files beside it" : "";
    if (run->repeated > 0)
        message_note("%s%s: skipped %zu windows that were decided before", path, others,
                     run->repeated);
    if (run->left_out > 0)
        message_warning(
            "%s%s: %zu windows were decided before, from other counts, and are left out so that "
            "nothing counts twice: give late counts as files <start>.<host>.csv",
            path, others, run->left_out);
    run->repeated = run->left_out = 0;
}

static int receive(void *context, struct window *window)
{
    struct timed_run *run = context;
    const struct window_taker *taker = run->listing->taker;
    bool timed = window->start != 0 || window->end != 0;
    run->result = timed ? take_timed(run, window)
                        : hand_over_untimed(taker, window, run->listing->request->input);
    if (!run->begun)
        note_begun(run);
    /* A stream may never end, so what it skipped is told once it has caught up. */
    if (run->listing->request->stream && run->own.count > 0)
        report_skipped(run);
    /* A window without times is known only by its files, so it is saved when they are noted. */
    if (run->result == 0 && timed)
        run->result = taker->checkpoint(taker->context, false);
    return run->result;
}

int read_timed_files(const struct listing *listing, struct selection all)
{
    const struct ledger *ledger = &listing->taker->bookmark->ledger;
    struct timed_run run = {.listing = listing, .all = all, .all_new = true};
    for (size_t i = 0; i < all.count; i++) {
        run.all_new &= !ledger_has(ledger, LEDGER_FILES_BEGUN, listed_file_name_hash(all.files[i]));
        run.identity = ledger_hash_number(run.identity, all.files[i]->number);
    }
    run.resumed = ledger_has(ledger, LEDGER_FILES_BEGUN, run.identity);
    run.all_new |= run.resumed;
    struct window_taker sorting = {.take = receive, .context = &run, .map = listing->taker->map};
    int result = selection_read(listing, all, &sorting);
    ledger_clear(&run.own);
    report_skipped(&run);
    if (result < 0 && run.result == 0)
        return selection_give_up(listing, all);
    return result == 0 ? selection_finish(listing, all) : result;
}
