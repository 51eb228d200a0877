// SPDX-License-Identifier: MIT
/* A sequence of requests, read once and replayed for each algorithm. Nothing can be served while it
 * is being read, since a rack's identifier depends on the names of all the others. */
#pragma once

#include "userspace/base/progress.h"
#include "userspace/base/spool.h"
#include "userspace/formats/flows/input_options.h"

struct request {
    uint32_t src, dst;
};

struct trace {
    char *name;
    uint32_t racks;
    /* The requests between two racks, whose ends are numbered as first seen. */
    uint64_t requests;
    struct spool log;
    uint32_t *rack_of; /* by that number, the rack's place in natural order */
    /* Requests that cross no link, and are left out. */
    uint64_t within, other_or_lost;
};

/* Racks named by the numbers from `first` to `last`. */
struct rack_numbers {
    bool given;
    uint32_t first, last;
};

/* Each row is one request, or with `weight_given` as many in a row as its weight. If `numbers` are
 * given they are the racks, with traffic or without. */
int trace_read(struct trace *trace, const char *path, const struct input_options *options,
               struct rack_numbers numbers);
void trace_clear(struct trace *trace);

/* Nonzero stops the replay, which then returns it. */
typedef int request_receiver(void *context, struct request request);

/* Hands over the requests from position `from` up to `until`, in order. */
int trace_replay(const struct trace *trace, uint64_t from, uint64_t until,
                 request_receiver *receive, void *context);
