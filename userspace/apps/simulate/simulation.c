// SPDX-License-Identifier: MIT
#include "userspace/apps/simulate/simulation.h"

#include "optimizer/racktree.h"
#include "userspace/base/memory.h"
#include "userspace/base/number.h"
#include "userspace/model/demand.h"

#include <assert.h>
#include <omp.h>
#include <stdlib.h>
#include <sys/param.h>

/* Progress is shown after at most this many requests. */
enum { LONGEST_REPLAY = 1 << 16, MOST_ALGORITHMS = 63 };

const char *const element_names[] = {
    [RT_LIGHTEST] = "lightest", [RT_CENTRED] = "centred", [RT_LEFTMOST] = "leftmost", NULL};

static struct algorithm algorithms[MOST_ALGORITHMS + 1] = {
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
};

/* A static algorithm of the library needs no row above: without one it runs when it is named. */
const struct algorithm *simulated_algorithms(void)
{
    for (enum rt_algorithm variant = 0; rt_algorithm_name(variant); variant++) {
        struct algorithm *row = algorithms;
        while (row->name && (row->serve != serve_static || row->variant != variant))
            row++;
        assert(row < algorithms + MOST_ALGORITHMS);
        if (!row->name)
            *row = (struct algorithm){rt_algorithm_name(variant), serve_static, .variant = variant};
    }
    return algorithms;
}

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

rt_weight run_cost(const struct run *run, const struct rt_online_totals *totals)
{
    return (rt_weight)totals->routing +
           (rt_weight)(run->options->link_cost * (double)totals->links_changed);
}

/* The position at which the stretch in hand ends. */
static uint64_t stretch_end(const struct run *run)
{
    uint64_t requests = run->trace->requests, count = MIN(run->options->stretches, requests);
    return (uint64_t)((unsigned __int128)requests * (run->stretches + 1) / count);
}

int run_serve(struct run *run, uint64_t until, request_receiver *serve, void *context)
{
    for (uint64_t from = run->totals.requests; from < until;) {
        if (from == stretch_end(run))
            run->so_far[run->stretches++] = run->totals;
        uint64_t next = MIN(MIN(until, stretch_end(run)), from + LONGEST_REPLAY);
        if (trace_replay(run->trace, from, next, serve, context) != 0)
            return -1;
        from = run->totals.requests = next;
        if (run->progress)
            progress_update(run->progress, (double)from / (double)run->trace->requests);
    }
    return 0;
}

struct hop_count {
    const struct rt_tree *tree;
    uint64_t *hops;
};

static int add_hops(void *context, struct request request)
{
    struct hop_count *count = context;
    *count->hops += rt_tree_hops(count->tree, request.src, request.dst);
    return 0;
}

int run_serve_on(struct run *run, uint64_t until, const struct rt_tree *tree)
{
    assert(rt_tree_racks(tree) == run->trace->racks);
    return run_serve(run, until, add_hops, &(struct hop_count){tree, &run->totals.routing});
}

static int add_demand(void *demand, struct request request)
{
    require_ok(rt_demand_add(demand, request.src, request.dst, 1));
    return 0;
}

int run_look_ahead(const struct run *run, uint64_t until, struct rt_demand **demand)
{
    require_ok(rt_demand_new(run->trace->racks, demand));
    return trace_replay(run->trace, run->totals.requests, until, add_demand, *demand);
}

static int perform(struct run *run)
{
    if (run->trace->requests == 0)
        return 0;
    run->so_far = allocate(run->options->stretches, sizeof *run->so_far);
    char *label = format_text("%s at k = %u", run->algorithm->name, run->k);
    struct progress progress = progress_begin(label);
    run->progress = omp_get_thread_num() == 0 ? &progress : NULL;
    int status = run->algorithm->serve(run);
    assert(status != 0 || run->totals.requests == run->trace->requests);
    run->so_far[run->stretches++] = run->totals;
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

static uint64_t quick_algorithms(uint32_t racks)
{
    uint64_t chosen = 0;
    for (size_t i = 0; algorithms[i].name; i++)
        if (algorithms[i].quick_to == 0)
            continue;
        else if (racks <= algorithms[i].quick_to)
            chosen |= UINT64_C(1) << i;
        else
            message_note("%s is left out, as it is slow on more than %s racks: name it with --algo",
                         algorithms[i].name, number_grouped(algorithms[i].quick_to).text);
    return chosen;
}

int simulate(struct simulation *simulation, const struct trace *trace,
             const struct simulation_options *options)
{
    const struct algorithm *all = simulated_algorithms();
    uint64_t chosen = options->algorithms ? options->algorithms : quick_algorithms(trace->racks);
    struct run *runs =
        allocate((size_t)__builtin_popcountll(options->ks) * MOST_ALGORITHMS, sizeof *runs);
    size_t count = 0;
    for (unsigned k = RT_MIN_K; k <= RT_MAX_K; k++)
        for (size_t i = 0; all[i].name; i++)
            if (options->ks >> (k - RT_MIN_K) & chosen >> i & 1)
                runs[count++] = (struct run){trace, options, &all[i], .k = k};
    *simulation = (struct simulation){trace, options, runs, count};

    /* These first, since they are the ones that may not fit in memory. */
    for (size_t i = 0; i < count; i++)
        if (!runs[i].algorithm->single_core && perform(&runs[i]) < 0)
            return -1;
    return perform_side_by_side(simulation, options->threads);
}

void simulation_clear(struct simulation *simulation)
{
    for (size_t i = 0; i < simulation->count; i++)
        free(simulation->runs[i].so_far);
    free(simulation->runs);
}
