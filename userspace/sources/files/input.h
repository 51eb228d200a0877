// SPDX-License-Identifier: MIT
/* Reads any INPUT (demand files, tables, captures, folders of them, stdin) as windows. */
#pragma once

#include "userspace/formats/flows/table_options.h"
#include "userspace/model/rack_map.h"
#include "userspace/model/window.h"

struct window_length {
    int64_t nanoseconds; /* 0 is the whole input */
    bool given;          /* --window was on the command line; if not, demand files keep their own */
};

/* How packets are counted, live and from a file. */
struct counting_options {
    struct rack_options racks;
    struct window_length window;
    bool decap;
};

struct input_options {
    struct counting_options counting;
    struct table_options table;
    const char *filter; /* a pcap expression, or NULL */
    /* The weight that the command will use, so that a table without it is an error and no silent
     * zero; WEIGHT_KINDS if it will use them all. */
    enum weight_kind weight;
    const char *output_path; /* not read if it lies in an input folder; may be NULL */
    bool weight_given;       /* --weight was on the command line */
};

/* Reads all `paths` to their end, then hands over the windows that have rows, in time order, each
 * once. A file without times is a window of its own, with start = end = 0; those come first, in the
 * order given. `map` is that of the options. */
int input_read_windows(char *const *paths, size_t count, const struct input_options *options,
                       const struct rack_map *map, window_receiver *receive, void *context);

/* The sum of those windows, with every rack that the racks file lists. NULL on a failure. */
struct window *input_read_total(char *const *paths, size_t count,
                                const struct input_options *options);
