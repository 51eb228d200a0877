// SPDX-License-Identifier: MIT
/* Counts frames into the flows of their windows. */
#pragma once

#include "userspace/formats/captures/copy_sample.h"
#include "userspace/formats/captures/flow_adder.h"
#include "userspace/formats/captures/packet_log.h"

/* What became of every frame. */
struct packet_totals {
    uint64_t verdicts[PACKET_CUT_SHORT + 1]; /* by enum packet_verdict */
    uint64_t filtered_out;
    uint64_t copies; /* with --dedup; they are not among the verdicts */
    /* Among those counted; the first two include copies. */
    uint64_t ports_cut_short, opened, in_other;
    double share_doubled; /* without --dedup, if enough look like copies to say so */
};

/* The flows of the window that holds `time`, and the first and last time that it holds. The set
 * stays valid until the next call. NULL on a failure. */
typedef struct flow_set *flow_set_finder(void *context, int64_t time, int64_t *first,
                                         int64_t *last);

/* Start it with the first four fields and `sighter.ports`. Count up `sighter.file` for each file.
 */
struct packet_counter {
    flow_set_finder *find_flows;
    void *context;
    bool decap, dedup;

    /* The last answer of `find_flows`, which is NULL once settled. */
    struct flow_set *flows;
    int64_t first, last;
    struct flow_adder *adder;

    struct sighter sighter;
    struct packet_totals totals;
    struct packet_log log;
    struct copy_sample sample;
};

/* `count` is at most FRAME_BATCH. */
int packet_counter_add(struct packet_counter *counter, const struct frame *frames, size_t count);

/* Must come before anything else touches the flow sets, or makes them invalid. */
void packet_counter_settle(struct packet_counter *counter);

/* Before windows are handed over: with `dedup`, only this adds to the flows. More frames may
 * follow, but they are not compared with those before. */
int packet_counter_finish(struct packet_counter *counter);

/* The summary line, and warnings for what could not be counted in full or once. */
void packet_counter_report(const struct packet_counter *counter);

void packet_counter_free(struct packet_counter *counter);

/* For the summary of any run with --decap. */
void warn_of_no_tunnel(void);
