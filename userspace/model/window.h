// SPDX-License-Identifier: MIT
/* The traffic of one span of time, by directed pair of racks. A window owns its rack names, so it
 * can be handed to another thread. */
#pragma once

#include "userspace/model/names.h"

enum weight_kind { WEIGHT_FLOWS, WEIGHT_PACKETS, WEIGHT_BYTES, WEIGHT_KINDS };

/* "flows", "packets", "bytes", NULL. */
extern const char *const weight_names[];

struct counts {
    rt_weight of[WEIGHT_KINDS];
};

struct cell {
    uint32_t src, dst; /* in the window's `racks` */
    struct counts counts;
};

struct window {
    int64_t start, end; /* nanoseconds since the Unix epoch; both 0 if the input has no times */
    struct names racks; /* may hold racks without traffic */
    struct cell *cells; /* one for each distinct pair */
    size_t cell_count;

    uint32_t hosts;         /* how many reported it; 0 if unknown */
    uint32_t hosts_missing; /* known hosts that did not report all of it */
    bool incomplete;        /* some host or some of the time is known to be missing */
    bool flows_inflated;    /* a flow may have been counted more than once */

    size_t cell_capacity;
    struct hash_index index;
};

/* A window's `incomplete` and `flows_inflated`, as files carry them. */
struct window_marks {
    bool partial, inflated;
};

static inline struct window_marks window_marks(const struct window *window)
{
    return (struct window_marks){window->incomplete, window->flows_inflated};
}

static inline void window_mark(struct window *window, struct window_marks marks)
{
    window->incomplete |= marks.partial;
    window->flows_inflated |= marks.inflated;
}

struct window *window_new(int64_t start, int64_t end);
void window_free(struct window *window);

/* The counts of a pair, created at zero if new. Valid until the next call. */
struct counts *window_cell(struct window *window, uint32_t src, uint32_t dst);
bool window_has(const struct window *window, uint32_t src, uint32_t dst);

void window_add(struct window *window, const char *src, const char *dst,
                const struct counts *counts);

/* Adds the racks, counts, hosts and flags of `from`. The times stay as they are. */
void window_merge(struct window *window, const struct window *from);

struct counts window_total(const struct window *window);

void counts_add(struct counts *sum, const struct counts *more);

/* The start of the window of `length` > 0 that holds `time`. */
int64_t window_start_of(int64_t time, int64_t length);

/* Takes windows one by one, in time order, and frees or keeps each. Nonzero stops the sender. */
typedef int window_receiver(void *context, struct window *window);
