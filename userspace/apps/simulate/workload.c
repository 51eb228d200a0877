// SPDX-License-Identifier: MIT
#include "userspace/apps/simulate/workload.h"

#include "common/random.h"
#include "userspace/base/memory.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

/* Of a shifting workload's requests; the rest are uniform. */
static const double HOT_SHARE = 0.9;

const char *const workload_names[] = {"uniform", "temporal", "zipf", "shifting", NULL};

struct workload {
    struct workload_options options;
    struct rt_random random;
    uint64_t drawn;
    struct request last;
    /* The racks in a random order: by popularity, or with the hot pairs first. */
    uint32_t *order;
    /* zipf: tail[r] is the popularity of the ranks from r on, and tail[nodes] is 0. */
    double *tail;
    uint32_t hot_pairs;
    uint64_t phase_length;
};

static void shuffle_first(struct workload *workload, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        uint32_t other = i + rt_random_below(&workload->random, workload->options.nodes - i);
        uint32_t rack = workload->order[other];
        workload->order[other] = workload->order[i];
        workload->order[i] = rack;
    }
}

static struct request draw_uniform(struct workload *workload)
{
    uint32_t src = rt_random_below(&workload->random, workload->options.nodes);
    uint32_t dst = rt_random_below(&workload->random, workload->options.nodes - 1);
    return (struct request){src, dst + (dst >= src)};
}

/* A rank from `first` on, by popularity. */
static uint32_t draw_rank(struct workload *workload, uint32_t first)
{
    double point = rt_random_share(&workload->random) * workload->tail[first];
    uint32_t low = first, high = workload->options.nodes - 1;
    while (low < high) {
        uint32_t middle = high - (high - low) / 2;
        if (workload->tail[middle] > point)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

static struct request draw_zipf(struct workload *workload)
{
    uint32_t src = draw_rank(workload, 0), dst;
    /* Under a steep exponent, redrawing until it is not the top rank would take too long. */
    do
        dst = draw_rank(workload, src == 0);
    while (dst == src);
    return (struct request){workload->order[src], workload->order[dst]};
}

static struct request draw_shifting(struct workload *workload)
{
    if (rt_random_share(&workload->random) >= HOT_SHARE)
        return draw_uniform(workload);
    uint32_t end = rt_random_below(&workload->random, 2 * workload->hot_pairs);
    return (struct request){workload->order[end], workload->order[end ^ 1]};
}

static struct request (*const draws[])(struct workload *) = {
    [WORKLOAD_UNIFORM] = draw_uniform,
    [WORKLOAD_TEMPORAL] = draw_uniform,
    [WORKLOAD_ZIPF] = draw_zipf,
    [WORKLOAD_SHIFTING] = draw_shifting,
};

struct workload *workload_new(const struct workload_options *options)
{
    struct workload *workload = allocate(1, sizeof *workload);
    workload->options = *options;
    workload->random.state = rt_mix(options->seed);
    workload->phase_length = UINT64_MAX;
    workload->order = allocate(options->nodes, sizeof *workload->order);
    for (uint32_t rack = 0; rack < options->nodes; rack++)
        workload->order[rack] = rack;

    if (options->kind == WORKLOAD_ZIPF) {
        shuffle_first(workload, options->nodes);
        workload->tail = allocate(options->nodes + 1, sizeof *workload->tail);
        for (uint32_t rank = options->nodes; rank > 0; rank--)
            workload->tail[rank - 1] = workload->tail[rank] + pow(rank, -options->exponent);
    } else if (options->kind == WORKLOAD_SHIFTING) {
        workload->hot_pairs = (uint32_t)sqrt(options->nodes);
        workload->phase_length = (options->requests - 1) / options->phases + 1;
    }
    return workload;
}

void workload_free(struct workload *workload)
{
    free(workload->order);
    free(workload->tail);
    free(workload);
}

struct request workload_next(struct workload *workload)
{
    bool phase_begins = workload->drawn++ % workload->phase_length == 0;
    if (phase_begins)
        shuffle_first(workload, 2 * workload->hot_pairs);
    if (phase_begins || rt_random_share(&workload->random) >= workload->options.repeat)
        workload->last = draws[workload->options.kind](workload);
    return workload->last;
}
