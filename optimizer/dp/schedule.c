// SPDX-License-Identifier: MIT
/* A tile needs the one to its left and the one below it. Tiles are filled in square groups, whose
 * members read much the same memory, and the groups of a diagonal are independent. Tasks, unlike a
 * barrier after each diagonal, let the next diagonal start before one is done. */
#include "optimizer/dp/schedule.h"

#include <omp.h>
#include <stdatomic.h>
#include <stdlib.h>

enum {
    /* With fewer tiles a side for each thread, waking the threads costs more than they save. */
    TILES_PER_THREAD = 3,
    /* With fewer groups a side for each thread, threads stand idle near the last corner. */
    GROUPS_PER_THREAD = 8,
    MAX_GROUP_SIDE = 8,
    /* Finishing a tile takes about as long as screening the splits of this many. */
    SETTLING_WORK = 64,
};

struct run {
    struct rt_dp_table *table;
    const struct rt_dp_kernel *kernel;
    const struct rt_build_options *options;
    uint32_t group_side, groups;
    atomic_uchar *half_ready; /* for each group */
    uint64_t work;
    atomic_uint_fast64_t done;
    atomic_bool cancelled;
    atomic_flag reporting;
};

static uint64_t work_of(uint32_t diagonal)
{
    return SETTLING_WORK + diagonal;
}

static void report_progress(struct run *run)
{
    if (!run->options->progress || atomic_flag_test_and_set(&run->reporting))
        return;
    if (!run->cancelled &&
        !run->options->progress(run->options->context, (double)run->done / (double)run->work))
        run->cancelled = true;
    atomic_flag_clear(&run->reporting);
}

static void fill_group(struct run *run, uint32_t group_row, uint32_t group_column)
{
    uint32_t side = run->group_side, top = group_row * side, left = group_column * side;
    for (uint32_t column = left; column < left + side && column < run->table->tiles; column++) {
        for (uint32_t row = top + side; row-- > top && !run->cancelled;) {
            if (row > column)
                continue;
            run->kernel->fill_tile(run->table, row, column);
            run->done += work_of(column - row);
            report_progress(run);
        }
    }
}

/* The second of the two groups that another one needs starts it. OpenMP's own `depend` would do
 * that, but libgomp 12 leaks memory on it. */
static void spawn(struct run *run, uint32_t row, uint32_t column)
{
#pragma omp task
    {
        fill_group(run, row, column);
        bool go_on = !run->cancelled;
        if (go_on && row > 0 && run->half_ready[rt_dp_tile_index(row - 1, column)]++)
            spawn(run, row - 1, column);
        if (go_on && column + 1 < run->groups &&
            run->half_ready[rt_dp_tile_index(row, column + 1)]++)
            spawn(run, row, column + 1);
    }
}

static void fill_in_parallel(struct run *run, uint32_t threads)
{
#pragma omp parallel num_threads(threads)
#pragma omp single
    for (uint32_t group = 0; group < run->groups; group++)
        spawn(run, group, group);
}

static uint32_t clamp(uint32_t value, uint32_t most)
{
    return value < 1 ? 1 : value > most ? most : value;
}

rt_status rt_dp_fill(struct rt_dp_table *table, const struct rt_dp_kernel *kernel,
                     const struct rt_build_options *options)
{
    uint32_t allowed = options->threads ? options->threads : (uint32_t)omp_get_max_threads();
    uint32_t threads = clamp(table->tiles / TILES_PER_THREAD, allowed);
    struct run run = {table, kernel, options, .reporting = ATOMIC_FLAG_INIT};
    run.group_side = threads == 1
                         ? MAX_GROUP_SIDE
                         : clamp(table->tiles / (GROUPS_PER_THREAD * threads), MAX_GROUP_SIDE);
    run.groups = (table->tiles + run.group_side - 1) / run.group_side;
    for (uint32_t diagonal = 0; diagonal < table->tiles; diagonal++)
        run.work += work_of(diagonal) * (table->tiles - diagonal);
    if (threads > 1)
        run.half_ready = calloc(rt_dp_tile_index(0, run.groups), sizeof *run.half_ready);
    if (run.half_ready)
        fill_in_parallel(&run, threads);
    else
        for (uint32_t diagonal = 0; diagonal < run.groups; diagonal++)
            for (uint32_t row = 0; row + diagonal < run.groups; row++)
                fill_group(&run, row, row + diagonal);
    free(run.half_ready);
    return run.cancelled ? RT_CANCELLED : RT_OK;
}
