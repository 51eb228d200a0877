// SPDX-License-Identifier: MIT
#include "optimizer/renumber/anneal.h"

#include "optimizer/renumber/propose.h"
#include "optimizer/renumber/team.h"

#include <math.h>

/* Some tens of milliseconds, which is how long a cancellation takes. */
static const double STEPS_PER_SLICE = 3e7;

static void run(struct rt_walk *walk, struct rt_team *team, uint64_t end)
{
    rt_walk_centre(walk);
    rt_choose_active(walk);
    if (team)
        rt_team_run(team, walk, end);
    for (struct rt_move move; walk->path.steps < end;)
        if (rt_propose(walk, &move))
            move.attempt(walk, &move);
}

/* The price swings about the worth of the least useful new link, so that weak changes keep making
 * way for better ones. */
static void steer_price(struct rt_walk *walk, double swing)
{
    double factor = exp(fmin(swing, 0.4));
    double highest = (double)walk->rules->graph->total * walk->wiring.racks + 1;
    bool over = walk->score.new_links > walk->rules->max_new_links;
    double price =
        over ? fmax(walk->link_price, walk->temperature / 8) * factor : walk->link_price / factor;
    walk->link_price = fmin(fmax(price, RT_TOKEN_PRICE), highest);
}

static void cool(struct rt_chain *chain, struct rt_team *team, const struct rt_phase *slice,
                 uint64_t steps)
{
    struct rt_walk *walk = &chain->walk;
    uint64_t start = walk->path.steps;
    /* Often enough to steer, and seldom enough that choosing the active racks costs little. */
    double racks = walk->wiring.racks, whole = (double)steps / (slice->to - slice->from);
    uint64_t stage_steps = (uint64_t)fmin(fmax(whole / 300, 40 * racks), 2000 * racks);
    for (uint64_t done = 0; done < steps;) {
        uint64_t next = done + stage_steps < steps ? done + stage_steps : steps;
        double per_step = (slice->to - slice->from) / (double)steps;
        double fall = chain->hot > 0 ? chain->cold / chain->hot : 0;
        walk->temperature = chain->hot * pow(fall, slice->from + per_step * (double)next);
        run(walk, team, start + next);
        if (chain->swing > 0)
            steer_price(walk, chain->swing * per_step * (double)(next - done));
        done = walk->path.steps - start;
    }
}

void rt_anneal(struct rt_pace *pace, double share, struct rt_chain *chains, unsigned count)
{
    struct rt_team *team = NULL;
    const struct rt_rules *rules = chains[0].walk.rules;
    /* A move that was drawn to keep identifiers in order may not do so once it is stale. */
    if (count == 1 && rt_is_large(rules->graph->racks, rt_peers_pairs(rules->graph)) &&
        !rules->keep_identifiers) {
        team = rt_team_new(&chains[0].walk, pace->threads);
        rt_pace_check_memory(pace, team);
    }
    double slice_steps = STEPS_PER_SLICE * fmax(1, count / 8.0);
    for (struct rt_phase slice = rt_pace_phase(pace, share, slice_steps); rt_phase_next(&slice);) {
        if (count == 1) {
            cool(chains, team, &slice, slice.steps);
            continue;
        }
#pragma omp parallel for schedule(dynamic) num_threads((int)fmin(pace->threads, count))
        for (unsigned i = 0; i < count; i++)
            cool(&chains[i], NULL, &slice, slice.steps / count + 1);
    }
    rt_team_free(team);
}

double rt_freezing_point(const struct rt_peers *graph)
{
    double logs = 0, busy = 0;
    for (uint32_t rack = 0; rack < graph->racks; rack++) {
        if (graph->traffic[rack] > 0) {
            logs += log((double)graph->traffic[rack]);
            busy++;
        }
    }
    /* Weights are whole, so no rise is less than 1. */
    return fmax(0.15, busy > 0 ? 0.0025 * exp(logs / busy) : 0);
}
