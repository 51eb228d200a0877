// SPDX-License-Identifier: MIT
#include "userspace/formats/captures/copy_sample.h"

#include "userspace/base/memory.h"

#include <stdlib.h>

enum { MOST_PACKETS = 8192 };

struct sampled_packet {
    struct sighting sighting;
    uint64_t identity;
    uint32_t lot;
};

static void halve(struct copy_sample *sample)
{
    sample->least_lot = sample->least_lot / 2 + (UINT32_C(1) << 31);
    size_t kept = 0;
    for (size_t i = 0; i < sample->count; i++)
        if (sample->packets[i].lot >= sample->least_lot)
            sample->packets[kept++] = sample->packets[i];
    sample->count = kept;
}

void copy_sample_add(struct copy_sample *sample, uint32_t lot, const struct sighting *sighting,
                     uint64_t identity)
{
    while (sample->count == MOST_PACKETS && sample->least_lot < UINT32_MAX)
        halve(sample);
    if (sample->count == MOST_PACKETS || lot < sample->least_lot)
        return;
    sample->packets =
        grow_array(sample->packets, &sample->capacity, sample->count + 1, sizeof *sample->packets);
    sample->packets[sample->count++] = (struct sampled_packet){*sighting, identity, lot};
}

static int earlier_first(const void *left, const void *right)
{
    const struct sampled_packet *a = left, *b = right;
    return (a->sighting.time > b->sighting.time) - (a->sighting.time < b->sighting.time);
}

size_t copy_sample_judge(struct copy_sample *sample, bool rests_differ)
{
    if (sample->count > 0)
        qsort(sample->packets, sample->count, sizeof *sample->packets, earlier_first);
    struct copy_finder finder = {.rests_differ = rests_differ};
    size_t copies = 0;
    for (size_t i = 0; i < sample->count; i++)
        copies += copy_finder_judge(&finder, &sample->packets[i].sighting,
                                    &sample->packets[i].identity, 1, &(bool){0});
    copy_finder_free(&finder);
    return copies;
}

void copy_sample_free(struct copy_sample *sample)
{
    free(sample->packets);
}
