// SPDX-License-Identifier: MIT
/* Files and folders: which files are read, when, and in what order. */
#include "userspace/base/clock.h"
#include "userspace/base/number.h"
#include "userspace/base/outfile.h"
#include "userspace/base/stop.h"
#include "userspace/sources/files/input.h"
#include "userspace/sources/files/listing.h"

#include <stdlib.h>

#define LOOK_INTERVAL (SECOND / 8)
/* A folder is left alone this many times as long as a look at it took, and is walked in full, which
 * finds the files that changed in place, only after this many times as long as that took. */
enum { REST_PER_LOOK = 4, REST_PER_WALK = 100 };

static int take_kind(struct listing *listing, enum file_kind kind, files_reader *read)
{
    int result;
    do {
        struct selection all = listing_select(listing, kind);
        result = all.count > 0 && !stop_requested() ? read(listing, all) : 0;
        free(all.files);
    } while (result == FILE_LEFT_OUT);
    return result;
}

static int take_listed(struct listing *listing)
{
    int result = take_kind(listing, FILE_WINDOW, read_window_files);
    if (result == 0)
        result = take_kind(listing, FILE_TIMED, read_timed_files);
    return result == 0 ? take_kind(listing, FILE_UNTIMED, read_untimed_files) : result;
}

static int follow(struct listing *listing, int64_t walk_took)
{
    const struct source_request *request = listing->request;
    message_note("following %s%s", request->paths[0],
                 request->path_count > 1 ? " and the rest" : "");
    int result = 0;
    int64_t rest = LOOK_INTERVAL, walk_due = listing->listed + REST_PER_WALK * walk_took;
    while (result == 0 && !stop_wait(rest)) {
        bool due = clock_steady() >= walk_due, walked = due || !listing_extend(listing);
        if (walked)
            result = listing_refresh(listing);
        int64_t took = clock_steady() - listing->listed;
        if (walked)
            walk_due = listing->listed + LOOK_INTERVAL + REST_PER_WALK * took;
        rest = LOOK_INTERVAL + (due ? 0 : REST_PER_LOOK * took);
        if (result == 0)
            result = take_listed(listing);
        if (result == 0)
            result = listing->taker->checkpoint(listing->taker->context, true);
    }
    return result;
}

static int read_all_at_once(const struct source_request *request, const struct window_taker *taker)
{
    struct input_files files;
    size_t read;
    int result = input_files_list(request, NULL, &files);
    if (result == 0 && files.count == 0)
        result =
            failure("%s: the folder holds no captures, tables or demand files", request->paths[0]);
    if (result == 0)
        result = input_read(&files, request->input, taker, &read);
    input_files_free(&files);
    return result;
}

int file_source(const struct source_request *request, const struct window_taker *taker)
{
    if (!taker->bookmark)
        return read_all_at_once(request, taker);
    struct pipe_wait wait = pipe_wait_new(request, taker);
    struct listing listing = {request, taker, &wait, .following = false};
    for (size_t i = 0; i < request->path_count; i++) {
        if (is_same_file(request->paths[i], request->state_path))
            return failure("%s is the state folder too: give --state a folder of its own",
                           request->paths[i]);
        listing.following |= request->follow && is_folder(request->paths[i]);
    }
    int result = listing_refresh(&listing);
    int64_t walk_took = clock_steady() - listing.listed;
    if (result == 0)
        result = taker->begin(taker->context, listing.following || request->stream);
    if (result == 0)
        result = listing.following ? follow(&listing, walk_took) : take_listed(&listing);
    if (result == 0 && !listing.following && listing.counted > 0)
        message_note("skipped %zu file%s that the state has counted before", listing.counted,
                     plural(listing.counted));
    listing_clear(&listing);
    return result;
}
