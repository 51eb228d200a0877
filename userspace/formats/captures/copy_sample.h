// SPDX-License-Identifier: MIT
/* Estimates, in little time and memory, what share of a reading's packets --dedup would leave out.
 * Packets are chosen by their `head`, so a packet and its copies are chosen together. */
#pragma once

#include "userspace/formats/captures/copy_finder.h"

/* All zeros is an empty sample. */
struct copy_sample {
    uint32_t least_head; /* a packet belongs in it from this on; rises as the sample fills */
    struct sampled_packet *packets;
    size_t count, capacity;
};

void copy_sample_add(struct copy_sample *sample, const struct sighting *sighting,
                     uint64_t identity);

/* How many of its `count` packets are copies. */
size_t copy_sample_judge(struct copy_sample *sample, bool rests_differ);

void copy_sample_free(struct copy_sample *sample);
