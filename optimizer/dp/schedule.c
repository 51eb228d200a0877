/* A tile needs the one to its left and the one below it, so the tiles of a diagonal are
 * independent. Tasks, unlike a barrier after each diagonal, let the next diagonal start before one
 * is done. */
#include "optimizer/dp/schedule.h"

#include <omp.h>
#include <stdatomic.h>

/* With fewer tiles a side for each thread, waking the threads costs more than they save. */
enum { TILES_PER_THREAD = 3 };
/* Finishing a tile takes about as long as multiplying this many. */
enum { SETTLING_WORK = 8 };

struct run {
    struct rt_dp_table *table;
    const struct rt_dp_method *method;
    const struct rt_build_options *options;
    double work;
    atomic_uint_fast64_t done;
    atomic_bool cancelled;
    atomic_flag reporting;
};

static uint64_t work_of(uint32_t diagonal)
{
    return SETTLING_WORK + diagonal;
}

static void run_tile(struct run *run, uint32_t row, uint32_t column)
{
    if (run->cancelled)
        return;
    run->method->kernel->fill_tile(run->table, row, column, !run->method->try_every_split);
    run->done += work_of(column - row);
    if (!run->options->progress || atomic_flag_test_and_set(&run->reporting))
        return;
    if (!run->cancelled &&
        !run->options->progress(run->options->context, (double)run->done / run->work))
        run->cancelled = true;
    atomic_flag_clear(&run->reporting);
}

static char *token(const struct run *run, uint32_t row, uint32_t column)
{
    return rt_dp_tile(run->table, 0, row, column);
}

static void run_in_parallel(struct run *run, int threads)
{
    uint32_t tiles = run->table->tiles;
#pragma omp parallel num_threads(threads)
#pragma omp single
    for (uint32_t diagonal = 0; diagonal < tiles && !run->cancelled; diagonal++) {
        for (uint32_t row = 0; row + diagonal < tiles; row++) {
            uint32_t column = row + diagonal, step = diagonal > 0;
            // clang-format off
#pragma omp task depend(in: *token(run, row, column - step), *token(run, row + step, column)) \
                 depend(out: *token(run, row, column))
            // clang-format on
            run_tile(run, row, column);
        }
    }
}

static int threads_for(uint32_t tiles, unsigned allowed)
{
    unsigned useful = tiles / TILES_PER_THREAD;
    if (useful <= 1)
        return 1;
    if (!allowed)
        allowed = (unsigned)omp_get_max_threads();
    return (int)(allowed < useful ? allowed : useful);
}

rt_status rt_dp_fill(struct rt_dp_table *table, const struct rt_dp_method *method,
                     const struct rt_build_options *options)
{
    struct run run = {table, method, options, .reporting = ATOMIC_FLAG_INIT};
    for (uint32_t diagonal = 0; diagonal < table->tiles; diagonal++)
        run.work += (double)(work_of(diagonal) * (table->tiles - diagonal));
    int threads = threads_for(table->tiles, options->threads);
    if (threads > 1)
        run_in_parallel(&run, threads);
    else
        for (uint32_t diagonal = 0; diagonal < table->tiles; diagonal++)
            for (uint32_t row = 0; row + diagonal < table->tiles; row++)
                run_tile(&run, row, row + diagonal);
    return run.cancelled ? RT_CANCELLED : RT_OK;
}
