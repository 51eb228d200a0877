// SPDX-License-Identifier: MIT
/* Serves one trace with several algorithms, for several k. */
#pragma once

#include "optimizer/racktree.h"
#include "userspace/apps/simulate/trace.h"

struct simulation_options {
    /* Bit i stands for algorithms[i], and for k = RT_MIN_K + i. */
    uint64_t algorithms, ks;
    enum rt_elements elements;
    unsigned batch, threads;
    bool alpha_given, routing_based;
    double alpha;
};

/* One algorithm at one k. */
struct run {
    const struct trace *trace;
    const struct simulation_options *options;
    const struct algorithm *algorithm;
    unsigned k;
    struct progress *progress; /* may be NULL */
    struct rt_online_totals totals;
};

struct algorithm {
    const char *name;
    /* Fills in the run's totals, all but `requests`. The trace has at least one request. */
    int (*serve)(struct run *run);
    unsigned variant;  /* which of the library's algorithms or policies `serve` takes */
    bool single_core;  /* so several of its runs go side by side */
    uint32_t quick_to; /* the most racks at which it runs without being named */
};

/* Ends with {0}. */
extern const struct algorithm algorithms[];

/* One file each. */
int serve_online(struct run *run), serve_batched(struct run *run), serve_static(struct run *run);

/* How to build a tree for the run, with all the memory that is free now. */
struct rt_build_options run_build_options(const struct run *run, enum rt_algorithm algorithm);

/* Hops plus links changed. */
uint64_t run_total(const struct run *run);

/* The runs, by k and then in the order of `algorithms`. */
struct simulation {
    const struct trace *trace;
    struct run *runs;
    size_t count;
};

/* `runs` is to be freed, after a failure too. */
int simulate(struct simulation *simulation, const struct trace *trace,
             const struct simulation_options *options);
