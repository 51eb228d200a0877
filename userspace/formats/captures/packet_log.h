// SPDX-License-Identifier: MIT
/* For --dedup: keeps every packet's flow record and sighting until all files are read, since a copy
 * may be in any of them, and then gives them back in order of time. */
#pragma once

#include "userspace/base/spool.h"
#include "userspace/formats/captures/copy_finder.h"

/* Packets of one family, one second and one window. */
struct packet_batch {
    enum flow_family family;
    size_t count;
    uint64_t records[FRAME_BATCH * LONGEST_FLOW_WORDS]; /* a flow_set's, one after another */
    struct sighting sightings[FRAME_BATCH];
    uint64_t identities[FRAME_BATCH]; /* only in a replay */
};

/* All zeros is an empty log. */
struct packet_log {
    struct spool spool;
    struct log_run {
        int64_t second, window;
        struct spool_chain chain;
    } * runs;
    size_t run_count, run_capacity;
    /* For each family, the run that is being filled. */
    struct open_run {
        struct log_run run;
        uint64_t *words;
        size_t count, capacity;
    } open[FLOW_FAMILIES];
};

/* `window` is any number that tells windows apart. */
int packet_log_add(struct packet_log *log, const struct packet_batch *batch, int64_t window);

/* It may change the batch. -1 stops the replay. */
typedef int batch_receiver(void *context, struct packet_batch *batch);

/* By second, and within a second and a family as they were added. */
int packet_log_replay(struct packet_log *log, batch_receiver *receive, void *context);

void packet_log_free(struct packet_log *log);
