// SPDX-License-Identifier: MIT
#include "optimizer/shortcuts/rover.h"

#include "common/check.h"
#include "optimizer/shortcuts/cooling.h"

#include <math.h>
#include <stdlib.h>

/* Weights are whole, so this only breaks ties. */
static const double LEAST_CHANGE_PRICE = 1e-3;
/* The worth of a move that changes no cost, where one that changes it much is worth 1. */
static const double LEAST_WORTH = 0.05;
static const float FAIR_SHARE = 0.2F;
static const double HOPS_LIKE_LOAD = 30;
enum { MOVES_IN_A_ROW = 16 };

bool rt_task_prepare(struct rt_task *task, const struct rt_panel *panel, double neglect)
{
    task->movable = calloc((size_t)panel->ports + panel->racks + 1, sizeof *task->movable);
    if (!task->movable)
        return false;
    task->first_movable = task->movable + panel->ports;
    for (uint32_t port = 0; port < panel->ports; port++) {
        if (!panel->fixed[port])
            task->movable[task->movable_count++] = port;
        task->first_movable[panel->owner[port] + 1] = task->movable_count;
    }
    return rt_columns_init(&task->columns, task->peers, task->by_load, neglect);
}

void rt_task_release(struct rt_task *task)
{
    free(task->movable);
    rt_columns_release(&task->columns);
}

bool rt_rover_init(struct rt_rover *rover, const struct rt_task *task, const struct rt_panel *panel,
                   uint64_t seed)
{
    *rover = (struct rt_rover){
        .task = task,
        .random = {seed},
        .visits = calloc(panel->racks, sizeof *rover->visits),
        .touched = calloc(panel->ports, sizeof *rover->touched),
        .is_touched = calloc(panel->ports, sizeof *rover->is_touched),
    };
    return rover->visits && rover->touched && rover->is_touched &&
           rt_panel_clone(&rover->panel, panel) && rt_panel_clone(&rover->best, panel) &&
           rt_reach_init(&rover->reach, &task->columns, &rover->panel) &&
           (!task->by_load || rt_flow_init(&rover->flow, panel));
}

void rt_rover_release(struct rt_rover *rover)
{
    rt_panel_release(&rover->panel);
    rt_panel_release(&rover->best);
    rt_reach_release(&rover->reach);
    rt_flow_release(&rover->flow);
    free(rover->visits);
    free(rover->touched);
    free(rover->is_touched);
}

bool rt_standing_is_better(const struct rt_standing *a, const struct rt_standing *b)
{
    if (a->bridges != b->bridges)
        return a->bridges < b->bridges;
    if (a->busiest != b->busiest)
        return a->busiest < b->busiest;
    return a->cost != b->cost ? a->cost < b->cost : a->changes < b->changes;
}

static void keep_if_best(struct rt_rover *rover)
{
    struct rt_standing now = {
        .bridges = rover->bridges > rover->task->excused_bridges ? rover->bridges : 0,
        .busiest = fmaxf(rover->strain.busiest, (float)rover->climate.load_limit),
        .cost = rover->reach.cost,
        .changes = rover->panel.changes,
    };
    /* Hot walks end about equally busy, at very different hops. */
    if (rover->climate.busy_racks)
        now.busiest +=
            (float)(rover->climate.hop_price * (double)now.cost / rover->climate.norm_price / 2);
    if (now.changes > rover->task->max_changes || !rt_standing_is_better(&now, &rover->standing))
        return;
    rover->standing = now;
    rt_panel_copy(&rover->best, &rover->panel);
    rover->reach.steps += rover->panel.ports / 8;
}

static void touch(struct rt_rover *rover, uint32_t port)
{
    if (!rover->is_touched[port])
        rover->touched[rover->touched_count++] = port;
    rover->is_touched[port] = true;
}

static struct rt_strain find_strain(struct rt_rover *rover)
{
    uint32_t busy = rover->climate.busy_racks, all = rover->task->columns.count;
    return rt_flow_strain(&rover->flow, &rover->reach, rover->climate.squarings,
                          busy && busy < all ? busy : all);
}

static void measure_strain(struct rt_rover *rover)
{
    rover->reach.priced = rover->reach.depth;
    for (uint32_t level = 1; level <= rover->reach.depth; level++)
        rover->reach.levels[level].redone = 0;
    if (rover->task->by_load)
        rover->strain = find_strain(rover);
}

void rt_rover_move_to(struct rt_rover *rover, const struct rt_panel *panel)
{
    rt_panel_copy(&rover->panel, panel);
    rover->bridges = rt_panel_bridges(panel, rover->visits);
    assert(rover->bridges != RT_NONE);
    rt_reach_start(&rover->reach);
    measure_strain(rover);
    keep_if_best(rover);
    for (uint32_t i = 0; panel->current && i < rover->task->movable_count; i++)
        touch(rover, rover->task->movable[i]);
}

double rt_rover_energy(const struct rt_rover *rover)
{
    return rover->climate.hop_price * (double)rover->reach.cost +
           rover->climate.norm_price * rover->strain.norm +
           rover->change_price * rover->panel.changes;
}

void rt_rover_start(struct rt_rover *rover, const struct rt_panel *panel)
{
    assert(panel->changes <= rover->task->max_changes);
    rover->standing.bridges = UINT32_MAX;
    rt_rover_move_to(rover, panel);
    rover->change_price =
        rover->climate.steering > 0 ? (double)rover->reach.cost / panel->racks : LEAST_CHANGE_PRICE;
    for (int move = 0; move < RT_MOVES; move++) {
        rt_sieve_reset(&rover->sieves[move]);
        rover->gains[move] = 1;
        rover->spent[move] = 1000;
    }
}

/* Whether the edit leaves no parallel link that it should not, and no more bridges. */
static bool is_sound(struct rt_rover *rover, const struct rt_edit *edit)
{
    const struct rt_panel *panel = &rover->panel;
    for (uint32_t i = 0; !rover->task->by_load && i < edit->count; i++) {
        uint32_t a = panel->owner[edit->ports[i]], b = panel->far[edit->ports[i]];
        if (a < b && rt_panel_links_between(panel, a, b) > 1)
            return false;
    }
    uint32_t bridges = rt_panel_bridges(panel, rover->visits);
    rover->reach.steps += (uint64_t)panel->ports + 3 * (uint64_t)panel->racks;
    if (bridges == RT_NONE || (bridges > rover->bridges && bridges > rover->task->excused_bridges))
        return false;
    rover->bridges = bridges;
    return true;
}

/* Loads are dear to find, but mostly rise and fall with the hops, so the sieve goes by those. */
static double hops_per_unit(const struct rt_climate *climate)
{
    return climate->norm_price > 0 ? HOPS_LIKE_LOAD : 1;
}

/* Keeps or undoes the edit. Returns 0 if it was undone, and else its worth to the walk, up to 1. */
static float settle(struct rt_rover *rover, const struct rt_edit *edit, struct rt_sieve *sieve)
{
    const struct rt_climate *climate = &rover->climate;
    double changes = (double)rover->panel.changes - edit->changes;
    double allowance =
        climate->temperature * rt_draw_exponential(&rover->random) - rover->change_price * changes;
    double relief = climate->norm_price * rover->strain.norm;
    double leeway = allowance * hops_per_unit(climate);
    int64_t hops = 0;
    bool taken = rt_reach_price(&rover->reach, edit, climate->busy_racks ? NULL : sieve,
                                (float)leeway, (allowance + relief) / climate->hop_price, &hops);
    double added = climate->hop_price * (double)hops;
    struct rt_strain strain = {0};
    if (taken && rover->task->by_load) {
        taken = climate->busy_racks || rt_sieve_passes(sieve, 0, (float)((double)hops - leeway));
        if (taken)
            strain = find_strain(rover);
        added += climate->norm_price * strain.norm - relief;
        taken &= added <= allowance &&
                 (climate->load_limit == 0 || strain.busiest <= climate->load_limit);
    }
    if (!taken || !is_sound(rover, edit)) {
        rt_reach_revert(&rover->reach);
        rt_edit_undo(edit, &rover->panel);
        return 0;
    }
    rt_reach_commit(&rover->reach);
    rover->strain = strain;
    for (uint32_t i = 0; rover->panel.current && i < edit->count; i++)
        touch(rover, edit->ports[i]);
    keep_if_best(rover);
    return (float)fmin(1, LEAST_WORTH + fabs(added) * hops_per_unit(climate) * sieve->per_unit);
}

/* Each kind gets steps by the worth that it has had for them lately, and none gets too few. */
static enum rt_move choose_move(struct rt_rover *rover, float *worth_per_step)
{
    int kinds = rover->panel.current ? RT_MOVES : RT_RESTORE, best = 0;
    float gains = 0, spent = 0, most = 0;
    for (int move = 0; move < kinds; move++) {
        gains += rover->gains[move];
        spent += rover->spent[move];
    }
    *worth_per_step = (gains + 1) / spent;
    for (int move = 0; move < kinds; move++) {
        float worth = rover->gains[move] / rover->spent[move] + FAIR_SHARE * *worth_per_step;
        if (worth / rover->spent[move] > most) {
            most = worth / rover->spent[move];
            best = move;
        }
    }
    /* What was true when it was hotter fades. */
    for (int move = 0; (gains > 500 || spent > 1e7F) && move < kinds; move++) {
        rover->gains[move] /= 2;
        rover->spent[move] /= 2;
    }
    return (enum rt_move)best;
}

static void try_moves(struct rt_rover *rover)
{
    const struct rt_climate *climate = &rover->climate;
    uint64_t most_changes = rover->task->max_changes;
    most_changes += climate->steering > 0 ? 6 + most_changes / 8 : 0;
    float worth_per_step,
        per_unit = (float)(1 / fmax(0.5, climate->temperature + rover->change_price));
    enum rt_move move = choose_move(rover, &worth_per_step);
    struct rt_sieve *sieve = &rover->sieves[move];
    uint64_t began = rover->reach.steps;
    for (int i = 0; i < MOVES_IN_A_ROW; i++) {
        uint64_t before = rover->reach.steps;
        struct rt_edit edit;
        rt_edit_begin(&edit, &rover->panel);
        rt_rover_propose(rover, move, &edit);
        rover->reach.steps += 16 + (rover->panel.current ? 6 : 2) * (uint64_t)edit.count;
        if (edit.count == 0 || rover->panel.changes > most_changes) {
            rt_edit_undo(&edit, &rover->panel);
            continue;
        }
        rt_sieve_begin(sieve, per_unit / (float)hops_per_unit(climate));
        float gain = settle(rover, &edit, sieve);
        rt_sieve_learn(sieve, gain, worth_per_step * (float)(rover->reach.steps - before));
        rover->gains[move] += gain;
    }
    rover->spent[move] += (float)(rover->reach.steps - began);

    double factor = 1 + climate->steering * (double)(rover->reach.steps - began);
    rover->change_price = rover->panel.changes > rover->task->max_changes
                              ? fmin(rover->change_price * factor, 1e18)
                              : fmax(rover->change_price / factor, LEAST_CHANGE_PRICE);
}

void rt_rover_run(struct rt_rover *rover, const struct rt_climate *climate, uint64_t steps)
{
    bool same_norm = climate->squarings == rover->climate.squarings;
    rover->climate = *climate;
    if (!same_norm)
        measure_strain(rover);
    for (uint64_t end = rover->reach.steps + steps; rover->reach.steps < end;)
        try_moves(rover);
}
