// SPDX-License-Identifier: MIT
#include "userspace/sources/files/listing.h"

#include "userspace/base/clock.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/base/stop.h"
#include "userspace/sources/files/input.h"

#include <stdlib.h>

/* A followed file is read once it has not changed for this long, in case it is being copied. */
#define SETTLING_TIME SECOND

static int compare_signatures(const void *left, const void *right)
{
    const struct listed_file *a = left, *b = right;
    return (a->signature > b->signature) - (a->signature < b->signature);
}

static void carry_over(struct listing *listing, struct listing *old)
{
    if (old->count == 0)
        return;
    qsort(old->files, old->count, sizeof *old->files, compare_signatures);
    for (struct listed_file *file = listing->files; file < listing->files + listing->count;
         file++) {
        struct listed_file *known =
            bsearch(file, old->files, old->count, sizeof *file, compare_signatures);
        if (known) {
            known->input = file->input;
            *file = *known;
            known->fault.text = NULL;
        }
    }
}

/* A window file is known by its name alone, so that a long-lived folder is never read twice. */
static void leave_out_counted(struct listing *listing, int64_t now)
{
    const struct bookmark *bookmark = listing->taker->bookmark;
    const char *example = NULL;
    size_t rewritten = 0;
    for (size_t i = 0; i < listing->found.count; i++) {
        const struct input_file *input = &listing->found.items[i];
        struct listed_file file = listed_file_new(input, listing);
        if (!file.named_as_window || !ledger_has(&bookmark->ledger, file.key, file.number))
            listing->files[listing->count++] = file;
        else if (input->modified > bookmark->scanned && input->modified <= now && rewritten++ == 0)
            example = input->path;
    }
    listing->counted = listing->found.count - listing->count;
    if (example)
        message_warning(
            "%s was written again after it was counted, and is not read again (%zu such in all): a "
            "window file must appear whole, and further counts need a name of their own",
            example, rewritten);
}

static void free_files(struct listing *listing)
{
    for (size_t i = 0; i < listing->count; i++)
        free(listing->files[i].fault.text);
    free(listing->files);
    input_files_free(&listing->found);
}

int listing_refresh(struct listing *listing)
{
    struct listing old = *listing;
    int64_t now = clock_wall();
    listing->listed = clock_steady();
    int result = input_files_list(listing->request, listing->following ? &listing->warned : NULL,
                                  &listing->found);
    listing->files = allocate(listing->found.count, sizeof *listing->files);
    listing->count = 0;
    leave_out_counted(listing, now);
    carry_over(listing, &old);
    free_files(&old);
    listing->taker->bookmark->scanned = now;
    return result;
}

void listing_clear(struct listing *listing)
{
    free_files(listing);
    names_clear(&listing->warned);
}

struct selection listing_select(struct listing *listing, enum file_kind kind)
{
    struct selection selection = {.files = allocate(listing->count, sizeof(struct listed_file *))};
    for (size_t i = 0; i < listing->count && !stop_requested(); i++) {
        struct listed_file *file = &listing->files[i];
        if (file->kind == FILE_UNEXAMINED &&
            (!listing->following || listing->listed - file->unchanged_since >= SETTLING_TIME))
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

int selection_give_up(const struct listing *listing, struct selection selection)
{
    for (size_t i = 0; i < selection.count && listing->following; i++) {
        message_warning("%s is left out until it changes", selection.files[i]->input.path);
        selection.files[i]->kind = FILE_DISMISSED;
    }
    return listing->following ? FILE_LEFT_OUT : -1;
}

int selection_read(const struct listing *listing, struct selection selection,
                   const struct window_taker *taker)
{
    struct input_files files = {.items = allocate(selection.count, sizeof *files.items)};
    for (; files.count < selection.count && !selection.files[files.count]->fault.text;
         files.count++)
        files.items[files.count] = selection.files[files.count]->input;
    size_t read = files.count;
    int result = read < selection.count ? failure("%s", selection.files[read]->fault.text)
                                        : input_read(&files, listing->request->input, taker, &read);
    free(files.items);
    return read < selection.count
               ? selection_give_up(listing, (struct selection){&selection.files[read], 1})
               : result;
}

int selection_finish(const struct listing *listing, struct selection selection)
{
    for (size_t i = 0; i < selection.count; i++) {
        struct listed_file *file = selection.files[i];
        if (file->input.regular)
            bookmark_note(listing->taker->bookmark, file->key, file->number);
        file->kind = FILE_DISMISSED;
    }
    return listing->taker->checkpoint(listing->taker->context, false);
}
