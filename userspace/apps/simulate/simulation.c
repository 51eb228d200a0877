// SPDX-License-Identifier: MIT
#include "userspace/apps/simulate/simulation.h"

#include "optimizer/racktree.h"
#include "userspace/base/memory.h"

#include <omp.h>
#include <stdlib.h>

const struct algorithm algorithms[] = {
    {"splaynet", serve_online, RT_SPLAYNET, true, MAX_RACKS},
    {"centroid-splaynet", serve_online, RT_CENTROID_SPLAYNET, true, MAX_RACKS},
    {"lazy-splaynet", serve_online, RT_LAZY_SPLAYNET, true, MAX_RACKS},
    {"payback", serve_batched, RT_PAYBACK, false, 512},
    {"threshold", serve_batched, RT_THRESHOLD, false, 512},
    {"dp", serve_static, RT_DP, false, 4096},
    {"renumber", serve_static, RT_RENUMBER, false, 0},
    {"uniform", serve_static, RT_UNIFORM, true, 16384},
    {"centroid", serve_static, RT_CENTROID, true, MAX_RACKS},
    {"full", serve_static, RT_FULL, true, MAX_RACKS},
    {0},
};

struct rt_build_options run_build_options(const struct run *run, enum rt_algorithm algorithm)
{
    uint64_t available = memory_available();
    return (struct rt_build_options){
        .size = sizeof(struct rt_build_options),
        .algorithm = algorithm,
        .k = run->k,
        .routing_based =
            rt_algorithm_can(algorithm, RT_BE_ROUTING_BASED) && run->options->routing_based,
        .threads = run->options->threads,
        .seed = 1,
        .memory_limit = available > 0 ? available : 1,
    };
}

uint64_t run_total(const struct run *run)
{
    return run->totals.routing + run->totals.links_changed;
}

static int perform(struct run *run)
{
    if (run->trace->requests == 0)
        return 0;
    char *label = format_text("%s at k = %u", run->algorithm->name, run->k);
    struct progress progress = progress_begin(label);
    run->progress = omp_get_thread_num() == 0 ? &progress : NULL;
    int status = run->algorithm->serve(run);
    run->totals.requests = run->trace->requests;
    run->progress = NULL;
    progress_end(&progress);
    free(label);
    return status;
}

static int perform_side_by_side(struct simulation *simulation, unsigned threads)
{
    _Atomic int status = 0;
#pragma omp parallel for schedule(dynamic)                                                         \
    num_threads(threads ? (int)threads : omp_get_max_threads())
    for (size_t i = 0; i < simulation->count; i++)
        if (status == 0 && simulation->runs[i].algorithm->single_core &&
            perform(&simulation->runs[i]) < 0)
            status = -1;
    return status;
}

int simulate(struct simulation *simulation, const struct trace *trace,
             const struct simulation_options *options)
{
    struct run *runs = allocate(RT_MAX_K * COUNT_OF(algorithms), sizeof *runs);
    size_t count = 0;
    for (unsigned k = RT_MIN_K; k <= RT_MAX_K; k++)
        for (size_t i = 0; algorithms[i].name; i++)
            if (options->ks >> (k - RT_MIN_K) & options->algorithms >> i & 1)
                runs[count++] = (struct run){trace, options, &algorithms[i], .k = k};
    *simulation = (struct simulation){trace, runs, count};

    /* These first, since they are the ones that may not fit in memory. */
    for (size_t i = 0; i < count; i++)
        if (!runs[i].algorithm->single_core && perform(&runs[i]) < 0)
            return -1;
    return perform_side_by_side(simulation, options->threads);
}
