// SPDX-License-Identifier: MIT
/* Writing and reading the log is much of --dedup's time, so a sighting is packed into the bits that
 * the flow record of a single packet leaves free. */
#include "userspace/formats/captures/packet_log.h"

#include "userspace/base/memory.h"

#include <stdlib.h>

enum { RUN_WORDS = 32 * 1024, ECHO_SHIFT = 44, PLACE_SHIFT = 48 };

_Static_assert(FLOW_LATER_FRAGMENTS < UINT64_C(1) << ECHO_SHIFT, "the bits must be free");

static void pack(uint64_t *record, const struct sighting *sighting, int64_t second)
{
    record[FLOW_PACKETS] = (uint64_t)sighting->head << 32 | sighting->rest;
    record[FLOW_BYTES] |= (uint64_t)(sighting->time - second * SECOND) << 32;
    record[FLOW_TRANSPORT] |= (uint64_t)sighting->echo << ECHO_SHIFT | (uint64_t)sighting->place
                                                                           << PLACE_SHIFT;
}

static struct sighting unpack(uint64_t *record, int64_t second)
{
    struct sighting sighting = {
        .time = second * SECOND + (int64_t)(record[FLOW_BYTES] >> 32),
        .head = (uint32_t)(record[FLOW_PACKETS] >> 32),
        .rest = (uint32_t)record[FLOW_PACKETS],
        .place = (uint16_t)(record[FLOW_TRANSPORT] >> PLACE_SHIFT),
        .echo = record[FLOW_TRANSPORT] >> ECHO_SHIFT & 0xf,
    };
    record[FLOW_PACKETS] = 1;
    record[FLOW_BYTES] &= UINT32_MAX;
    record[FLOW_TRANSPORT] &= (UINT64_C(1) << ECHO_SHIFT) - 1;
    return sighting;
}

static int close_run(struct packet_log *log, enum flow_family family)
{
    struct open_run *open = &log->open[family];
    if (open->count == 0)
        return 0;
    log->runs = grow_array(log->runs, &log->run_capacity, log->run_count + 1, sizeof *log->runs);
    struct log_run *run = &log->runs[log->run_count++];
    *run = open->run;
    uint32_t size = (uint32_t)(open->count * sizeof *open->words);
    open->count = 0;
    return spool_push(&log->spool, &run->chain, family, open->words, size);
}

int packet_log_add(struct packet_log *log, const struct packet_batch *batch, int64_t window)
{
    if (batch->count == 0)
        return 0;
    struct open_run *open = &log->open[batch->family];
    int64_t second = second_of(batch->sightings[0].time);
    bool fits = second == open->run.second && window == open->run.window && open->count < RUN_WORDS;
    if (!fits && close_run(log, batch->family) != 0)
        return -1;
    open->run = (struct log_run){.second = second, .window = window};

    size_t words = flow_words(batch->family), added = batch->count * words;
    open->words = grow_array(open->words, &open->capacity, open->count + added, sizeof(uint64_t));
    uint64_t *records = memcpy(open->words + open->count, batch->records, added * sizeof(uint64_t));
    for (size_t i = 0; i < batch->count; i++)
        pack(records + i * words, &batch->sightings[i], second);
    open->count += added;
    return 0;
}

static int earlier_run_first(const void *left, const void *right)
{
    const struct log_run *a = left, *b = right;
    if (a->second != b->second)
        return a->second < b->second ? -1 : 1;
    return (a->chain.offset > b->chain.offset) - (a->chain.offset < b->chain.offset);
}

/* Inlined, so that each family gets straight-line code. */
PACKET_INLINE void fill_batch(struct packet_batch *batch, enum flow_family family,
                              const uint64_t *packed, int64_t second)
{
    size_t words = flow_words(family);
    for (size_t i = 0; i < batch->count; i++) {
        uint64_t *record =
            memcpy(batch->records + i * words, packed + i * words, words * sizeof *packed);
        batch->sightings[i] = unpack(record, second);
        batch->identities[i] = packet_identity(record, family, batch->sightings[i].head);
    }
}

static int replay_run(struct packet_log *log, struct log_run run, batch_receiver *receive,
                      void *context)
{
    struct packet_batch batch;
    batch.family = run.chain.kind;
    size_t words = flow_words(batch.family), left = run.chain.size / sizeof(uint64_t) / words;
    const uint64_t *records = spool_pop(&log->spool, &run.chain);
    if (!records)
        return -1;
    while (left > 0) {
        batch.count = left < FRAME_BATCH ? left : FRAME_BATCH;
        if (batch.family == FLOWS_IPV4)
            fill_batch(&batch, FLOWS_IPV4, records, run.second);
        else
            fill_batch(&batch, FLOWS_IPV6, records, run.second);
        records += batch.count * words;
        left -= batch.count;
        if (receive(context, &batch) != 0)
            return -1;
    }
    return 0;
}

int packet_log_replay(struct packet_log *log, batch_receiver *receive, void *context)
{
    for (enum flow_family family = 0; family < FLOW_FAMILIES; family++)
        if (close_run(log, family) != 0)
            return -1;
    if (log->run_count > 0)
        qsort(log->runs, log->run_count, sizeof *log->runs, earlier_run_first);
    for (size_t i = 0; i < log->run_count; i++)
        if (replay_run(log, log->runs[i], receive, context) != 0)
            return -1;
    return 0;
}

void packet_log_free(struct packet_log *log)
{
    spool_free(&log->spool);
    free(log->runs);
    for (enum flow_family family = 0; family < FLOW_FAMILIES; family++)
        free(log->open[family].words);
}
