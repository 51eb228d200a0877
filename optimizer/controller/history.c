// SPDX-License-Identifier: MIT
#include "optimizer/controller/history.h"

#include <math.h>
#include <stdlib.h>

/* Of the mean pair's weight. Dropping such pairs keeps memory to those that are still active. */
static const double FADED_SHARE = 0x1p-16;

void rt_history_clear(struct rt_history *history)
{
    free(history->pairs);
    *history = (struct rt_history){0};
}

static uint64_t key_of(const struct rt_history_pair *pair)
{
    return (uint64_t)pair->a << 32 | pair->b;
}

static int compare_pairs(const void *left, const void *right)
{
    return (key_of(left) > key_of(right)) - (key_of(left) < key_of(right));
}

rt_status rt_history_of_window(const struct rt_demand *window, struct rt_history *history)
{
    size_t count;
    const struct rt_pair *given = rt_demand_pairs(window, &count);
    struct rt_history_pair *pairs = malloc((count + 1) * sizeof *pairs);
    if (!pairs)
        return RT_NO_MEMORY;
    for (size_t i = 0; i < count; i++)
        pairs[i] = (struct rt_history_pair){given[i].a, given[i].b, (double)given[i].weight};
    qsort(pairs, count, sizeof *pairs, compare_pairs);

    *history = (struct rt_history){.pairs = pairs, .count = count};
    for (size_t i = 0; i < count; i++)
        history->total += pairs[i].weight;
    return RT_OK;
}

rt_status rt_history_blend(const struct rt_history *old, double old_scale,
                           const struct rt_history *added, double added_scale,
                           struct rt_history *blend)
{
    size_t room = old->count + added->count + 1;
    struct rt_history sum = {.pairs = malloc(room * sizeof *sum.pairs)};
    if (!sum.pairs)
        return RT_NO_MEMORY;
    double faded =
        FADED_SHARE * (old->total * old_scale + added->total * added_scale) / (double)room;

    for (size_t i = 0, j = 0; i < old->count || j < added->count;) {
        int order = i == old->count     ? 1
                    : j == added->count ? -1
                                        : compare_pairs(&old->pairs[i], &added->pairs[j]);
        struct rt_history_pair pair = order < 0 ? old->pairs[i] : added->pairs[j];
        pair.weight = order <= 0 ? old->pairs[i++].weight * old_scale : 0;
        if (order >= 0)
            pair.weight += added->pairs[j++].weight * added_scale;
        if (pair.weight > faded) {
            sum.pairs[sum.count++] = pair;
            sum.total += pair.weight;
        }
    }
    *blend = sum;
    return RT_OK;
}

double rt_history_distance(const struct rt_history *one, const struct rt_history *other)
{
    double shared = 0;
    for (size_t i = 0, j = 0; i < one->count && j < other->count;) {
        int order = compare_pairs(&one->pairs[i], &other->pairs[j]);
        if (order == 0)
            shared +=
                fmin(one->pairs[i].weight / one->total, other->pairs[j].weight / other->total);
        i += order <= 0;
        j += order >= 0;
    }
    return fmax(0, 1 - shared);
}

void rt_history_close_up(struct rt_history *history, const uint32_t *labels)
{
    size_t kept = 0;
    history->total = 0;
    for (size_t i = 0; i < history->count; i++) {
        struct rt_history_pair pair = history->pairs[i];
        if (labels[pair.a] == RT_NONE || labels[pair.b] == RT_NONE)
            continue;
        history->pairs[kept++] =
            (struct rt_history_pair){labels[pair.a], labels[pair.b], pair.weight};
        history->total += pair.weight;
    }
    history->count = kept;
    if (kept == 0)
        rt_history_clear(history);
}

rt_status rt_history_demand(const struct rt_history *history, const uint32_t *labels,
                            uint32_t racks, double scale, struct rt_demand **demand)
{
    struct rt_demand *made = NULL;
    rt_status status = rt_demand_new(racks, &made);
    for (size_t i = 0; i < history->count && !status; i++) {
        const struct rt_history_pair *pair = &history->pairs[i];
        uint32_t a = labels ? labels[pair->a] : pair->a, b = labels ? labels[pair->b] : pair->b;
        if (a < racks && b < racks)
            status = rt_demand_add(made, a, b, pair->weight * scale);
    }
    if (status)
        rt_demand_free(made);
    else
        *demand = made;
    return status;
}
