// SPDX-License-Identifier: MIT
#include "userspace/formats/captures/copy_finder.h"

#include <assert.h>
#include <stdlib.h>

/* What further places see is taken for copies. */
enum { PLACES = 3 };

/* How soon an echo comes, in microseconds, and how many one packet may have. */
static const struct {
    int32_t within;
    uint8_t most;
} echo_limits[] = {
    [ECHO_LIKELY] = {5000, UINT8_MAX}, [ECHO_POSSIBLE] = {1000, 2}, [ECHO_IMPOSSIBLE] = {0, 0}};

/* A record of a sum_table, and one cache line. */
struct __attribute__((may_alias)) equal_packets {
    uint32_t counted, counted_before; /* in this second and the last; in the last alone */
    struct place {
        uint16_t name;
        uint8_t echoes;
        bool taken;
        uint32_t seen; /* of those counted */
        /* Of the last that was no echo. The time is in microseconds, and wraps. */
        uint32_t time, rest;
    } places[PLACES];
    uint64_t key;
};

static const struct record_shape shape = {offsetof(struct equal_packets, key) / sizeof(uint64_t),
                                          sizeof(struct equal_packets) / sizeof(uint64_t)};

static void move_to(struct copy_finder *finder, int64_t second)
{
    assert(second > finder->second || finder->current.count == 0);
    struct sum_table spare = finder->previous;
    finder->previous = finder->current;
    finder->current = spare;
    sum_table_empty(&finder->current);
    if (second != finder->second + 1)
        sum_table_empty(&finder->previous);
    finder->second = second;
}

/* Forgets the packets of the second before last, and the places that saw no others. */
static void inherit(struct equal_packets *group, const struct equal_packets *last)
{
    uint32_t counted = last->counted - last->counted_before;
    *group = (struct equal_packets){counted, counted, .key = last->key};
    struct place *next = group->places;
    for (const struct place *place = last->places; place < last->places + PLACES; place++) {
        if (place->seen > last->counted_before) {
            *next = *place;
            next++->seen -= last->counted_before;
        }
    }
}

static struct place place_after(const struct sighting *sighting, uint32_t seen)
{
    return (struct place){sighting->place, 0, true, seen, (uint32_t)(sighting->time / 1000),
                          sighting->rest};
}

static bool is_copy(struct equal_packets *group, const struct sighting *sighting)
{
    struct place *place = group->places;
    while (place->taken && place->name != sighting->place)
        if (++place == group->places + PLACES)
            return true;

    uint32_t time = (uint32_t)(sighting->time / 1000);
    if (place->taken && place->rest == sighting->rest &&
        place->echoes < echo_limits[sighting->echo].most &&
        abs((int32_t)(time - place->time)) < echo_limits[sighting->echo].within) {
        place->echoes++;
        return true;
    }
    *place = place_after(sighting, place->seen + 1);
    if (place->seen <= group->counted)
        return true;
    group->counted++;
    return false;
}

size_t copy_finder_judge(struct copy_finder *finder, const struct sighting *sightings,
                         const uint64_t *identities, size_t count, bool *copies)
{
    assert(count <= FRAME_BATCH);
    if (count > 0 && second_of(sightings[0].time) != finder->second)
        move_to(finder, second_of(sightings[0].time));
    if (finder->current.count + count > sum_table_capacity(&finder->current))
        sum_table_reserve(&finder->current, shape, finder->current.count + count);
    assert(finder->current.records || count == 0);
    struct sum_table current = finder->current, previous = finder->previous;

    uint64_t sought[sizeof(struct equal_packets) / sizeof(uint64_t)] = {0}, keys[FRAME_BATCH];
    uint32_t hashes[FRAME_BATCH], slots[FRAME_BATCH], previous_slots[FRAME_BATCH];
    for (size_t i = 0; i < count; i++) {
        uint64_t rest = finder->rests_differ ? 0 : sightings[i].rest;
        sought[shape.counters] = keys[i] = identities[i] + (rest << 32);
        hashes[i] = sum_table_hash(sought, shape);
    }
    sum_table_fetch(&current, shape, hashes, count, slots);
    if (previous.count > 0)
        sum_table_fetch(&previous, shape, hashes, count, previous_slots);

    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        sought[shape.counters] = keys[i];
        void *group = sum_table_find(&current, shape, sought, hashes[i], &slots[i]);
        if (!group) {
            struct equal_packets *added = group =
                sum_table_insert(&current, shape, hashes[i], slots[i]);
            const void *last = previous.count == 0 ? NULL
                                                   : sum_table_find(&previous, shape, sought,
                                                                    hashes[i], &previous_slots[i]);
            /* The usual case: the first of its kind. */
            *added = (struct equal_packets){1, 0, {place_after(&sightings[i], 1)}, keys[i]};
            copies[i] = false;
            if (!last)
                continue;
            inherit(added, last);
        }
        found += copies[i] = is_copy(group, &sightings[i]);
    }
    finder->current.count = current.count;
    return found;
}

void copy_finder_free(struct copy_finder *finder)
{
    sum_table_free(&finder->current);
    sum_table_free(&finder->previous);
}
