// SPDX-License-Identifier: MIT
/* A million uniform requests on 10,000 racks: k-ary SplayNet beside the plain binary one. */
#include "tests/support/bench.h"
#include "tests/support/binary_splaynet.h"
#include "userspace/apps/simulate/workload.h"
#include "userspace/base/memory.h"
#include "userspace/model/demand.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { RACKS = 10000, REQUESTS = 1000000, ROUNDS = 3 };

static uint64_t allocations;

/* glibc lets a program stand in for its allocator; these count and pass on. */
void *__libc_malloc(size_t size), *__libc_calloc(size_t count, size_t size),
    *__libc_realloc(void *block, size_t size);

void *malloc(size_t size)
{
    allocations++;
    return __libc_malloc(size);
}

void *calloc(size_t nmemb, size_t size)
{
    allocations++;
    return __libc_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size)
{
    allocations++;
    return __libc_realloc(ptr, size);
}

struct run {
    double seconds;
    uint64_t hops, allocations_before, allocations;
};

static struct rt_online *make(unsigned k)
{
    struct rt_online *online;
    struct rt_online_options options = {.size = sizeof options, .k = k};
    require_ok(rt_online_new(RACKS, &options, &online));
    return online;
}

static struct run run_k_ary(const struct request *requests, unsigned k)
{
    uint64_t at_start = allocations;
    struct rt_online *online = make(k);
    uint64_t once_made = allocations;
    double began = bench_seconds();
    for (size_t i = 0; i < REQUESTS; i++)
        rt_online_serve(online, requests[i].src, requests[i].dst);
    struct run run = {bench_seconds() - began, rt_online_totals(online)->routing,
                      once_made - at_start, allocations - once_made};
    rt_online_free(online);
    return run;
}

static struct run run_plain(const struct request *requests)
{
    struct rt_online *start = make(2);
    struct binary_splaynet plain = binary_splaynet_like(start, RACKS);
    rt_online_free(start);
    double began = bench_seconds();
    for (size_t i = 0; i < REQUESTS; i++)
        binary_splaynet_serve(&plain, requests[i].src, requests[i].dst);
    free(plain.nodes);
    return (struct run){.seconds = bench_seconds() - began, .hops = plain.hops};
}

static struct run faster(struct run a, struct run b)
{
    return a.seconds < b.seconds ? a : b;
}

int main(void)
{
    struct request *requests = allocate(REQUESTS, sizeof *requests);
    struct workload *workload = workload_new(&(struct workload_options){.nodes = RACKS, .seed = 1});
    for (size_t i = 0; i < REQUESTS; i++)
        requests[i] = workload_next(workload);
    workload_free(workload);

    struct run plain = {.seconds = INFINITY}, binary = plain;
    for (unsigned round = 0; round < ROUNDS; round++) {
        plain = faster(plain, run_plain(requests));
        binary = faster(binary, run_k_ary(requests, 2));
    }
    bench_report(binary.seconds <= 2 * plain.seconds && binary.hops == plain.hops,
                 "splaynet, 1M requests on 10,000 racks, k = 2", "at most 2x plain, same hops",
                 "%.2f s, plain binary %.2f s: %.2fx; %.2f and %.2f hops", binary.seconds,
                 plain.seconds, binary.seconds / plain.seconds, (double)binary.hops / REQUESTS,
                 (double)plain.hops / REQUESTS);

    static const unsigned ks[] = {2, 4, 10, 64};
    for (size_t i = 0; i < COUNT_OF(ks); i++) {
        struct run run = ks[i] == 2 ? binary : run_k_ary(requests, ks[i]);
        char work[64];
        snprintf(work, sizeof work, "splaynet, the same requests, k = %u", ks[i]);
        /* Those made at the start show that the counter works. */
        bench_report(run.allocations == 0 && run.allocations_before > 0, work,
                     "no allocation per request",
                     "%lu allocations; %.2f s, %.2fx plain binary; %.2f hops", run.allocations,
                     run.seconds, run.seconds / plain.seconds, (double)run.hops / REQUESTS);
    }
    free(requests);
    return bench_status();
}
