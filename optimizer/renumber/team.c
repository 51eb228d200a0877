// SPDX-License-Identifier: MIT
#include "optimizer/renumber/team.h"

#include "optimizer/renumber/propose.h"

#include <omp.h>
#include <stdlib.h>

enum { TASKS = 32, MAX_PASSED = 1024 };
/* Long enough that threads seldom wait for each other, short enough that few moves go stale. */
enum { STEPS_PER_TASK = 60000 };

struct task {
    uint64_t steps;
    size_t passed;
    struct rt_move moves[MAX_PASSED];
};

struct rt_team {
    int threads;
    struct task tasks[TASKS];
    /* Only their scratch space is kept here. */
    struct rt_walk scouts[TASKS];
};

uint64_t rt_team_bytes(uint32_t racks, int threads)
{
    uint64_t scouts = threads < TASKS ? (uint64_t)threads : TASKS;
    return sizeof(struct rt_team) + scouts * racks * RT_WALK_SCRATCH_BYTES_PER_RACK;
}

struct rt_team *rt_team_new(const struct rt_walk *walk, int threads)
{
    struct rt_team *team = calloc(1, sizeof *team);
    if (!team)
        return NULL;
    team->threads = threads < TASKS ? threads : TASKS;
    for (int i = 0; i < team->threads; i++) {
        if (!rt_walk_allocate_scratch(&team->scouts[i], walk->wiring.racks)) {
            rt_team_free(team);
            return NULL;
        }
    }
    return team;
}

void rt_team_free(struct rt_team *team)
{
    for (int i = 0; team && i < team->threads; i++)
        rt_walk_free_scratch(&team->scouts[i]);
    free(team);
}

static void sift(const struct rt_walk *walk, const struct rt_walk *scratch, uint64_t seed,
                 uint64_t steps, struct task *task)
{
    struct rt_walk scout;
    rt_walk_make_scout(&scout, walk, scratch);
    scout.random.state = rt_mix(seed);
    scout.turn = rt_random_below(&scout.random, scout.active_count);
    size_t passed = 0;
    while (scout.path.steps < steps && passed < MAX_PASSED) {
        struct rt_move *move = &task->moves[passed];
        passed += rt_propose(&scout, move) && move->attempt(&scout, move);
    }
    task->passed = passed;
    task->steps = scout.path.steps;
}

/* Whether the parts of a move still lie as they did when it was drawn. */
static bool still_holds(struct rt_walk *walk, const struct rt_move *move)
{
    if (move->attempt == rt_carry)
        return move->heir == RT_NONE || walk->wiring.places[move->heir].parent == move->rack;
    if (move->attempt != rt_exchange)
        return true;
    rt_path_trace(&walk->path, move->rack, move->inside);
    return walk->path.top == 0;
}

void rt_team_run(struct rt_team *team, struct rt_walk *walk, uint64_t end)
{
    while (walk->path.steps < end) {
        uint64_t seed = rt_random_bits(&walk->random);
        uint64_t steps = (end - walk->path.steps) / TASKS + 1;
        steps = steps < STEPS_PER_TASK ? steps : STEPS_PER_TASK;
#pragma omp parallel for schedule(dynamic) num_threads(team->threads)
        for (unsigned i = 0; i < TASKS; i++)
            sift(walk, &team->scouts[omp_get_thread_num()], seed + i, steps, &team->tasks[i]);
        for (const struct task *task = team->tasks; task < team->tasks + TASKS; task++) {
            walk->path.steps += task->steps;
            for (const struct rt_move *move = task->moves; move < task->moves + task->passed;
                 move++)
                if (still_holds(walk, move))
                    move->attempt(walk, move);
        }
    }
}
