// SPDX-License-Identifier: MIT
/* Tells the copies of a packet from the packet itself, and from real repeats of it.
 *
 * Each place sees each packet once, so equal packets count as often as the place that saw most of
 * them. A retransmission that two hosts captured thus counts beside the original, whatever their
 * clocks. Only a mirror port shows a packet twice at one place, and then at once: an echo. */
#pragma once

#include "userspace/base/number.h"
#include "userspace/formats/captures/flow_set.h"
#include "userspace/formats/captures/sighting.h"

/* Copies are looked for in the same second and the one before. */
static inline int64_t second_of(int64_t time)
{
    return time == NO_TIME ? -2 : time / SECOND;
}

/* A hash of a packet's flow, length and `head`. `record` is a flow_set's. */
static inline uint64_t packet_identity(const uint64_t *record, enum flow_family family,
                                       uint32_t head)
{
    uint64_t hash = record[FLOW_BYTES] << 32 | head;
    for (size_t word = FLOW_TRANSPORT; word < flow_words(family); word++)
        hash = sum_table_fold(hash, record[word]);
    return hash;
}

/* Start it with the first field. */
struct copy_finder {
    bool rests_differ; /* see sighter_rests_differ */
    int64_t second;
    struct sum_table current, previous; /* the packets of `second`, and of the one before */
};

/* Sets `copies` for up to FRAME_BATCH sightings of one second, and returns how many are. Seconds
 * must come in order; within one, each place's sightings must. */
size_t copy_finder_judge(struct copy_finder *finder, const struct sighting *sightings,
                         const uint64_t *identities, size_t count, bool *copies);

void copy_finder_free(struct copy_finder *finder);
