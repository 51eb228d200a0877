// SPDX-License-Identifier: MIT
#include "userspace/formats/flows/duplicates.h"

#include "userspace/base/memory.h"

#include <math.h>
#include <string.h>

enum { MOST_SAMPLED_ENTRIES = 16384, MOST_TICKS = 64 };

/* One of three things, by how its key was made: the first tick of a run of close rows, which holds
 * the run's largest sums; a later tick of it; or the sums of one observer of a run that has
 * several. */
struct duplicate_entry {
    uint64_t key, flow;
    uint64_t run;      /* the key of the run's first tick */
    uint64_t observer; /* the run's only one, or SEVERAL */
    double sums[WEIGHT_KINDS];
};

#define SEVERAL 0

static uint64_t key_of(uint64_t whole, uint64_t part)
{
    return rt_mix(whole + rt_mix(part));
}

/* Numbers, not pointers, since entries move as others are added. */
static uint32_t add_entry(struct duplicates *duplicates, struct duplicate_entry entry)
{
    uint32_t known = duplicates->index.count;
    uint32_t number = index_add(&duplicates->index, entry.key, NULL, NULL);
    if (number == known) {
        duplicates->entries =
            grow_array(duplicates->entries, &duplicates->capacity, (size_t)known + 1, sizeof entry);
        duplicates->entries[number] = entry;
    }
    return number;
}

static void follow_fewer(struct duplicates *duplicates)
{
    uint32_t count = duplicates->index.count;
    duplicates->mask = duplicates->mask << 1 | 1;
    hash_index_clear(&duplicates->index);
    for (uint32_t i = 0; i < count; i++)
        if (!(duplicates->entries[i].flow & duplicates->mask))
            add_entry(duplicates, duplicates->entries[i]);
}

static uint32_t find_run(struct duplicates *duplicates, struct flow_sighting sighting)
{
    int64_t last =
        sighting.last - sighting.first < MOST_TICKS ? sighting.last : sighting.first + MOST_TICKS;
    struct duplicate_entry entry = {.flow = sighting.flow,
                                    .run = key_of(sighting.flow, (uint64_t)sighting.first),
                                    .observer = sighting.observer};
    /* Its own ticks first, then the one after them and the one before. */
    for (int64_t tick = sighting.first; tick <= last + 2; tick++) {
        uint64_t key =
            key_of(sighting.flow, (uint64_t)(tick <= last + 1 ? tick : sighting.first - 1));
        uint32_t near = hash_index_find(&duplicates->index, key, NULL, NULL);
        if (near != HASH_ABSENT) {
            entry.run = duplicates->entries[near].run;
            break;
        }
    }
    for (int64_t tick = sighting.first; tick <= last; tick++) {
        entry.key = key_of(sighting.flow, (uint64_t)tick);
        add_entry(duplicates, entry);
    }
    entry.key = entry.run;
    return add_entry(duplicates, entry);
}

/* The entry with the sums of the sighting's observer. */
static uint32_t find_observer(struct duplicates *duplicates, uint32_t run,
                              struct flow_sighting sighting)
{
    struct duplicate_entry entry = duplicates->entries[run];
    if (entry.observer == sighting.observer)
        return run;
    if (entry.observer != SEVERAL) {
        entry.key = key_of(entry.run, entry.observer);
        add_entry(duplicates, entry);
        duplicates->entries[run].observer = SEVERAL;
    }
    entry.key = key_of(entry.run, sighting.observer);
    memset(entry.sums, 0, sizeof entry.sums);
    return add_entry(duplicates, entry);
}

void duplicates_add(struct duplicates *duplicates, struct flow_sighting sighting,
                    struct counts *counts)
{
    if (!duplicates->exact && duplicates->index.count > MOST_SAMPLED_ENTRIES)
        follow_fewer(duplicates);
    if (sighting.flow & duplicates->mask)
        return;
    sighting.observer |= 1;
    uint32_t run = find_run(duplicates, sighting), own = find_observer(duplicates, run, sighting);
    double *most = duplicates->entries[run].sums, *sums = duplicates->entries[own].sums;
    for (size_t kind = 0; kind < WEIGHT_KINDS; kind++) {
        double count = (double)counts->of[kind], repeated = fmin(count, most[kind] - sums[kind]);
        sums[kind] += count;
        most[kind] = fmax(most[kind], sums[kind]);
        double stands_for = (double)duplicates->mask + 1;
        duplicates->seen[kind] += count * stands_for;
        duplicates->repeated[kind] += repeated * stands_for;
        if (duplicates->exact && repeated > 0)
            counts->of[kind] = repeated < count ? counts->of[kind] - (rt_weight)repeated : 0;
    }
}

void duplicates_clear(struct duplicates *duplicates)
{
    hash_index_clear(&duplicates->index);
    free(duplicates->entries);
    *duplicates = (struct duplicates){0};
}
