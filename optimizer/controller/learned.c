// SPDX-License-Identifier: MIT
/* The controller's memory of past windows. */
#include "optimizer/controller/internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const unsigned rt_half_lives[RT_HORIZONS] = {[RT_SHORT] = 1, [RT_MEDIUM] = 8, [RT_ALL_HISTORY] = 0};

/* 2^(-1 / half-life), written out because exp2 may round differently on another platform. */
static const double FADE[RT_HORIZONS] = {0.5, 0.91700404320467122, 1};

/* When a window's mean hops jump by this factor, or it is this far beyond the noise, the pattern
 * has shifted or the window is odd. Either way the short horizon lets go of the past, so that the
 * next window can tell which. */
static const double SURPRISE = 1.2, SURPRISING_DISTANCE = 0.25, FADE_AFTER_SURPRISE = 0.125;

/* A window is unusual if its distance from the recent pattern is this far off the usual one. */
static const double UNUSUAL_SHARE = 0.3, UNUSUAL_DISTANCE = 0.02;

static double median(const double three[3])
{
    return fmax(fmin(three[0], three[1]), fmin(fmax(three[0], three[1]), three[2]));
}

static void push(double three[3], double newest, bool first)
{
    three[2] = first ? newest : three[1];
    three[1] = first ? newest : three[0];
    three[0] = newest;
}

static rt_status blend(struct rt_history *history, double fade, const struct rt_history *window,
                       double scale)
{
    struct rt_history sum;
    rt_status status = rt_history_blend(history, fade, window, scale, &sum);
    if (!status) {
        rt_history_clear(history);
        *history = sum;
    }
    return status;
}

static rt_status add_to_horizons(struct rt_turn *turn, const double fade[RT_HORIZONS])
{
    struct rt_learned *learned = turn->learned;
    double total = turn->window.total;
    double most = learned->windows ? RT_BURST_LIMIT * median(learned->last_totals) : total;
    learned->largest_total = fmax(learned->largest_total, total);
    for (int i = 0; i < RT_HORIZONS; i++) {
        struct rt_history *horizon = &learned->horizons[i];
        /* Where a few bursts carry most of the traffic, they are what the wiring must serve. */
        double counted = i == RT_ALL_HISTORY ? total : fmin(total, most);
        rt_status status = blend(horizon, fade[i], &turn->window, counted / total);
        if (status)
            return status;
        learned->candidates[i].unseen += counted / horizon->total;
    }
    if (turn->options->policy != RT_THRESHOLD)
        return RT_OK;
    learned->cost_since_rebuild += turn->cost;
    return blend(&learned->since_rebuild, 1, &turn->window, 1);
}

/* The noise follows the least of three distances, so that a shift or an odd window is not noise. */
static void measure_noise(struct rt_turn *turn)
{
    struct rt_learned *learned = turn->learned;
    double distance = rt_history_distance(&turn->window, &learned->horizons[RT_SHORT]);
    bool first = learned->windows == 1;
    turn->unusual =
        turn->surprising || (!first && fabs(distance - learned->noise) >
                                           UNUSUAL_SHARE * learned->noise + UNUSUAL_DISTANCE);
    double *last = learned->last_distances;
    push(last, distance, first);
    learned->noise +=
        (fmin(last[0], fmin(last[1], last[2])) - learned->noise) / fmax(1, learned->medium_windows);
}

rt_status rt_learn_window(struct rt_turn *turn)
{
    struct rt_learned *learned = turn->learned;
    double total = turn->window.total;
    if (learned->windows > 0) {
        turn->surprising = turn->mean_hops > SURPRISE * learned->last_mean_hops;
        measure_noise(turn);
    }
    learned->last_mean_hops = turn->mean_hops;
    push(learned->last_totals, total, learned->windows == 0);
    learned->windows++;
    learned->medium_windows = learned->medium_windows * FADE[RT_MEDIUM] + 1;

    double fade[RT_HORIZONS];
    memcpy(fade, FADE, sizeof fade);
    /* The newest window is at least half of the short horizon, also when traffic has dropped. */
    if (learned->horizons[RT_SHORT].total * fade[RT_SHORT] > total)
        fade[RT_SHORT] = total / learned->horizons[RT_SHORT].total;
    if (turn->surprising || learned->last_distances[0] > learned->noise + SURPRISING_DISTANCE)
        fade[RT_SHORT] *= FADE_AFTER_SURPRISE;
    return add_to_horizons(turn, fade);
}

rt_status rt_learn_held_window(struct rt_turn *turn)
{
    return add_to_horizons(turn, (const double[RT_HORIZONS]){1, 1, 1});
}

double rt_learned_randomness(const struct rt_learned *learned)
{
    double square = learned->noise * learned->noise;
    return square * square;
}

double rt_learn_cost(struct rt_learned *learned, double cost)
{
    push(learned->last_costs, cost, learned->windows == 1);
    learned->mean_cost += (cost - learned->mean_cost) / learned->medium_windows;
    /* The mean is slow to notice that traffic has dropped, and would hold the price too high. But
     * among windows that bear no likeness to each other, a lull says nothing of the next. */
    double least = learned->mean_cost * rt_learned_randomness(learned);
    return fmin(learned->mean_cost, fmax(median(learned->last_costs), least));
}

void rt_candidate_clear(struct rt_candidate *candidate)
{
    rt_wiring_free(candidate->wiring);
    *candidate = (struct rt_candidate){0};
}

void rt_learned_clear_credit(struct rt_learned *learned)
{
    for (int i = 0; i < RT_HORIZONS; i++)
        learned->candidates[i].credit = 0;
    rt_candidate_clear(&learned->candidates[RT_UNAPPLIED]);
    rt_history_clear(&learned->since_rebuild);
    learned->cost_since_rebuild = 0;
}

void rt_learned_close_up(struct rt_learned *learned, const uint32_t *labels)
{
    for (int i = 0; i < RT_HORIZONS; i++)
        rt_history_close_up(&learned->horizons[i], labels);
    for (int i = 0; i < RT_CANDIDATES; i++)
        rt_candidate_clear(&learned->candidates[i]);
    rt_history_close_up(&learned->since_rebuild, labels);
    learned->racks = rt_wiring_racks(learned->wiring);
}

static rt_status copy_history(const struct rt_history *history, struct rt_history *copy)
{
    if (history->count == 0)
        return RT_OK;
    copy->pairs = malloc(history->count * sizeof *copy->pairs);
    if (!copy->pairs)
        return RT_NO_MEMORY;
    memcpy(copy->pairs, history->pairs, history->count * sizeof *copy->pairs);
    return RT_OK;
}

rt_status rt_learned_copy(const struct rt_learned *learned, struct rt_learned *copy)
{
    *copy = *learned;
    copy->wiring = NULL;
    copy->since_rebuild.pairs = NULL;
    for (int i = 0; i < RT_HORIZONS; i++)
        copy->horizons[i].pairs = NULL;
    for (int i = 0; i < RT_CANDIDATES; i++)
        copy->candidates[i].wiring = NULL;

    rt_status status = rt_wiring_copy(learned->wiring, &copy->wiring);
    if (!status)
        status = copy_history(&learned->since_rebuild, &copy->since_rebuild);
    for (int i = 0; i < RT_HORIZONS && !status; i++)
        status = copy_history(&learned->horizons[i], &copy->horizons[i]);
    for (int i = 0; i < RT_CANDIDATES && !status; i++)
        if (learned->candidates[i].wiring)
            status = rt_wiring_copy(learned->candidates[i].wiring, &copy->candidates[i].wiring);
    if (status)
        rt_learned_clear(copy);
    return status;
}

void rt_learned_clear(struct rt_learned *learned)
{
    rt_wiring_free(learned->wiring);
    rt_history_clear(&learned->since_rebuild);
    for (int i = 0; i < RT_HORIZONS; i++)
        rt_history_clear(&learned->horizons[i]);
    for (int i = 0; i < RT_CANDIDATES; i++)
        rt_candidate_clear(&learned->candidates[i]);
    *learned = (struct rt_learned){0};
}
