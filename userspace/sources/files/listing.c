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

static void add_file(struct listing *listing, struct listed_file file)
{
    listing->files =
        grow_array(listing->files, &listing->capacity, listing->count + 1, sizeof file);
    listing->files[listing->count++] = file;
}

/* A window file is known by its name alone, so that a long-lived folder is never read twice. */
static bool is_counted_window(const struct listing *listing, const struct listed_file *file)
{
    return file->named_as_window &&
           ledger_has(&listing->taker->bookmark->ledger, file->key, file->number);
}

/* `old` is sorted by signature. */
static void take_found(struct listing *listing, const struct listing *old)
{
    const char *example = NULL;
    size_t rewritten = 0;
    for (size_t i = 0; i < listing->found.count; i++) {
        struct listed_file file = listed_file_new(&listing->found.items[i], listing), *known = NULL;
        if (old->count > 0)
            known = bsearch(&file, old->files, old->count, sizeof file, compare_signatures);
        if (is_counted_window(listing, &file)) {
            if (!known && file.input.modified > old->refreshed &&
                file.input.modified <= listing->refreshed && rewritten++ == 0)
                example = file.input.path;
        } else if (known) {
            known->input = file.input;
            add_file(listing, *known);
            known->fault.text = NULL;
        } else {
            add_file(listing, file);
        }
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
    if (!old.refreshed)
        old.refreshed = listing->taker->bookmark->scanned;
    if (old.count > 0)
        qsort(old.files, old.count, sizeof *old.files, compare_signatures);
    listing->taker->bookmark->scanned = listing->refreshed = clock_wall();
    listing->listed = clock_steady();
    listing->files = NULL;
    listing->count = listing->capacity = 0;
    int result = input_files_list(listing->request, listing->following ? &listing->warned : NULL,
                                  &listing->found);
    take_found(listing, &old);
    free_files(&old);
    return result;
}

bool listing_extend(struct listing *listing)
{
    listing->taker->bookmark->scanned = clock_wall();
    listing->listed = clock_steady();
    for (size_t i = 0; i < listing->count; i++) {
        struct listed_file *file = &listing->files[i];
        struct input_file now = file->input;
        if (file->kind == FILE_COUNTED || !now.regular)
            continue;
        if (!input_file_update(&now) && file->kind != FILE_FAULTY)
            return false;
        if (now.size != file->input.size || now.modified != file->input.modified) {
            free(file->fault.text);
            *file = listed_file_new(&now, listing);
        }
    }
    size_t known = listing->found.count;
    if (!input_files_extend(&listing->found, &listing->warned))
        return false;
    for (size_t i = known; i < listing->found.count; i++) {
        struct listed_file file = listed_file_new(&listing->found.items[i], listing);
        if (!is_counted_window(listing, &file))
            add_file(listing, file);
    }
    return true;
}

void listing_clear(struct listing *listing)
{
    free_files(listing);
    names_clear(&listing->warned);
}

static bool is_settled(const struct listing *listing, const struct listed_file *file)
{
    bool empty = file->input.regular && file->input.size == 0;
    return !listing->following ||
           (!empty && listing->listed - file->unchanged_since >= SETTLING_TIME);
}

struct selection listing_select(struct listing *listing, enum file_kind kind)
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
            file->kind = FILE_COUNTED;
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
        selection.files[i]->kind = FILE_FAULTY;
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
        file->kind = FILE_COUNTED;
    }
    return listing->taker->checkpoint(listing->taker->context, false);
}
