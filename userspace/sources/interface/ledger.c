// SPDX-License-Identifier: MIT
#include "userspace/sources/interface/ledger.h"

#include "common/random.h"
#include "userspace/base/memory.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

void ledger_clear(struct ledger *ledger)
{
    free(ledger->runs);
    *ledger = (struct ledger){0};
}

/* Exact even where `to - from` would overflow. */
static uint64_t distance(int64_t from, int64_t to)
{
    return (uint64_t)to - (uint64_t)from;
}

/* The position of the first run that begins after `number` under `key`. */
static size_t position_after(const struct ledger *ledger, int64_t key, int64_t number)
{
    size_t low = 0, high = ledger->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const struct ledger_run *run = &ledger->runs[middle];
        if (run->key < key || (run->key == key && run->first <= number))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The last run under `key` that begins at or before `number`, or NULL. */
static struct ledger_run *run_before(const struct ledger *ledger, int64_t key, int64_t number)
{
    size_t position = position_after(ledger, key, number);
    return position > 0 && ledger->runs[position - 1].key == key ? &ledger->runs[position - 1]
                                                                 : NULL;
}

bool ledger_has(const struct ledger *ledger, int64_t key, int64_t number)
{
    const struct ledger_run *run = run_before(ledger, key, number);
    return run && number <= run->last &&
           (run->step == 0 || distance(run->first, number) % (uint64_t)run->step == 0);
}

int64_t ledger_last(const struct ledger *ledger, int64_t key)
{
    const struct ledger_run *run = run_before(ledger, key, INT64_MAX);
    return run ? run->last : 0;
}

static struct ledger_run run_of(int64_t key, int64_t first, int64_t last, int64_t step)
{
    return (struct ledger_run){key, first, last, first == last ? 0 : step};
}

static void insert(struct ledger *ledger, size_t position, struct ledger_run run)
{
    ledger->runs = grow_array(ledger->runs, &ledger->capacity, ledger->count + 1, sizeof run);
    memmove(&ledger->runs[position + 1], &ledger->runs[position],
            (ledger->count++ - position) * sizeof run);
    ledger->runs[position] = run;
}

/* Makes one run of those at `position` - 1 and `position`, if they are in step. */
static void join(struct ledger *ledger, size_t position)
{
    if (position == 0 || position >= ledger->count)
        return;
    struct ledger_run *left = &ledger->runs[position - 1], *right = left + 1;
    if (left->key != right->key || distance(left->last, right->first) > INT64_MAX)
        return;
    int64_t gap = right->first - left->last;
    if ((left->step && left->step != gap) || (right->step && right->step != gap))
        return;
    *left = run_of(left->key, left->first, right->last, gap);
    memmove(right, right + 1, (--ledger->count - position) * sizeof *right);
}

void ledger_add(struct ledger *ledger, int64_t key, int64_t number)
{
    if (ledger_has(ledger, key, number))
        return;
    size_t position = position_after(ledger, key, number);
    struct ledger_run *around = run_before(ledger, key, number);
    if (around && number < around->last) {
        struct ledger_run whole = *around;
        int64_t below = number - (int64_t)(distance(whole.first, number) % (uint64_t)whole.step);
        *around = run_of(key, whole.first, below, whole.step);
        insert(ledger, position, run_of(key, below + whole.step, whole.last, whole.step));
    }
    insert(ledger, position, run_of(key, number, number, 0));
    size_t count = ledger->count;
    join(ledger, position);
    join(ledger, position + 1 - (count - ledger->count));
}

bool ledger_append_run(struct ledger *ledger, struct ledger_run run)
{
    const struct ledger_run *before = ledger->count ? &ledger->runs[ledger->count - 1] : NULL;
    if (before && (before->key > run.key || (before->key == run.key && before->last >= run.first)))
        return false;
    bool lone = run.first == run.last && run.step == 0;
    if (!lone && (run.first >= run.last || run.step <= 0 ||
                  distance(run.first, run.last) % (uint64_t)run.step != 0))
        return false;
    insert(ledger, ledger->count, run);
    return true;
}

int64_t ledger_hash_number(int64_t seed, int64_t number)
{
    return (int64_t)(rt_mix(rt_mix((uint64_t)seed + 1) ^ (uint64_t)number) >> 1);
}

int64_t ledger_hash_bytes(int64_t seed, const void *bytes, size_t size)
{
    for (size_t at = 0; at < size; at += 8) {
        uint64_t word = 0;
        memcpy(&word, (const char *)bytes + at, size - at < 8 ? size - at : 8);
        seed = ledger_hash_number(seed, (int64_t)le64toh(word));
    }
    return ledger_hash_number(seed, (int64_t)size);
}

int64_t ledger_hash_text(int64_t seed, const char *text)
{
    return ledger_hash_bytes(seed, text, strlen(text));
}
