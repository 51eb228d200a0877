// SPDX-License-Identifier: MIT
/* Counts frames into the flows of their windows. */
#pragma once

#include "userspace/formats/captures/flow_set.h"

/* What became of every frame. */
struct packet_totals {
    uint64_t verdicts[PACKET_CUT_SHORT + 1]; /* by enum packet_verdict */
    uint64_t filtered_out;
    /* Among those counted: */
    uint64_t ports_cut_short, in_other;
};

/* The flows of the window that holds `time`, and the first and last time that it holds. The set
 * stays valid until the next call. NULL on a failure. */
typedef struct flow_set *flow_set_finder(void *context, int64_t time, int64_t *first,
                                         int64_t *last);

/* Start it with the first three fields. */
struct packet_counter {
    flow_set_finder *find_flows;
    void *context;
    bool decap;

    struct packet_totals totals;
};

/* `count` is at most FRAME_BATCH. */
int packet_counter_add(struct packet_counter *counter, const struct frame *frames, size_t count);

/* The summary line, and warnings for what could not be counted in full. */
void packet_totals_report(const struct packet_totals *totals);
