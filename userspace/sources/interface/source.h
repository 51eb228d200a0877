// SPDX-License-Identifier: MIT
/* The one interface between a source of windows and whatever takes them. */
#pragma once

#include "userspace/formats/flows/input_options.h"
#include "userspace/sources/interface/bookmark.h"

/* What to read: the paths if there are any, or else Prometheus if it has a URL, or else the
 * interfaces. */
struct source_request {
    const struct input_options *input;
    char *const *paths;
    size_t path_count;
    const struct prometheus_options *prometheus;
    const struct capture_options *capture;

    /* For a taker with a bookmark. */
    const char *state_path; /* never read as input; live capture keeps its spool there */
    bool follow;            /* wait for more in a folder or Prometheus */
    bool stream; /* the one path is a pipe in time order, whose windows are wanted as they close */
    int64_t grace;  /* how long a followed window waits for what it lacks */
    uint64_t batch; /* rows to a window; 0 if windows go by time, or by file */
};

/* What a taker's functions can give beside 0 and -1: a stop request cancelled the work, and all is
 * as if the window had not come. */
enum { SOURCE_STOPPED = 1 };

struct window_taker {
    window_receiver *take;
    void *context;
    const struct rack_map *map; /* that of the input options */
    /* If not NULL, only the sum of the windows matters, and a source may add rows straight to it.
     */
    struct window *sum;

    /* A taker that goes on where an earlier run stopped has all of the following. */
    struct bookmark *bookmark;
    /* Once, when the source is open. An `endless` one waits for windows until a stop request. */
    int (*begin)(void *context, bool endless);
    /* More counts for a window that was taken before. */
    window_receiver *take_late;
    /* The bookmark now tells just what was taken. The two may be saved only here, and together, so
     * that a crash neither loses a window nor repeats one. They must be saved if `urgent`. */
    int (*checkpoint)(void *context, bool urgent);
};

/* Reads to the end or a stop request. Returns 0, -1, or whatever else stopped the taker. */
typedef int window_source(const struct source_request *request, const struct window_taker *taker);

/* Files and folders; and live capture, which needs a taker with a bookmark. */
window_source file_source, live_source;

/* Each gives `window` away to the taker, and moves the bookmark if it was taken. A window without
 * times starts where the last one ended. */
int hand_over(const struct window_taker *taker, struct window *window);
int hand_over_late(const struct window_taker *taker, struct window *window);
int hand_over_untimed(const struct window_taker *taker, struct window *window,
                      const struct input_options *input);

/* A taker that adds every window to `sum`, and widens its times to hold them. */
struct window_taker sum_taker(struct window *sum, const struct rack_map *map);

/* Refuses a window of more than MAX_RACKS racks, calling it `what`. */
int check_rack_count(const struct window *window, const char *what);
