// SPDX-License-Identifier: MIT
/* Serves one trace with several algorithms, for several k. */
#pragma once

#include "optimizer/racktree.h"
#include "userspace/apps/simulate/trace.h"

struct simulation_options {
    /* Bit i stands for simulated_algorithms()[i], and for k = RT_MIN_K + i. */
    uint64_t algorithms, ks;
    enum rt_elements elements;
    unsigned batch, threads;
    bool alpha_given, link_cost_given, routing_based;
    double alpha, link_cost;
    unsigned stretches; /* equal parts of the trace, for the cost over time */
    bool stretches_given;

    struct input_options input;
    struct rack_numbers numbers;
};

enum { MOST_STRETCHES = 10000 };

/* "lightest", "centred", "leftmost", by enum rt_elements; ends with NULL. */
extern const char *const element_names[];

/* One algorithm at one k. */
struct run {
    const struct trace *trace;
    const struct simulation_options *options;
    const struct algorithm *algorithm;
    unsigned k;
    struct progress *progress; /* may be NULL */
    struct rt_online_totals totals;
    /* The totals at the end of each stretch; a short trace has one for each request. */
    struct rt_online_totals *so_far;
    size_t stretches;
};

struct algorithm {
    const char *name;
    /* Serves the whole trace, which has at least one request, through run_serve. */
    int (*serve)(struct run *run);
    unsigned variant;  /* which of the library's algorithms or policies `serve` takes */
    bool single_core;  /* so several of its runs go side by side */
    uint32_t quick_to; /* the most racks at which it runs without being named */
};

/* Ends with a row of zeros. */
const struct algorithm *simulated_algorithms(void);

/* One file each. */
int serve_online(struct run *run), serve_batched(struct run *run), serve_static(struct run *run);

/* How to build a tree for the run, with all the memory that is free now. */
struct rt_build_options run_build_options(const struct run *run, enum rt_algorithm algorithm);

/* Hands the next requests, up to position `until`, to `serve`, which adds what each costs to the
 * run's totals. Links that change before the next call count with the last of them. */
int run_serve(struct run *run, uint64_t until, request_receiver *serve, void *context);

/* As run_serve, on a tree that does not change meanwhile. */
int run_serve_on(struct run *run, uint64_t until, const struct rt_tree *tree);

/* Sets `*demand`, to be freed, to the next requests up to `until`, without serving them. */
int run_look_ahead(const struct run *run, uint64_t until, struct rt_demand **demand);

/* Hops plus the cost of the links changed. */
rt_weight run_cost(const struct run *run, const struct rt_online_totals *totals);

/* The runs, by k and then in the order of simulated_algorithms. */
struct simulation {
    const struct trace *trace;
    const struct simulation_options *options;
    struct run *runs;
    size_t count;
};

/* Without `algorithms` it takes all that are quick at the trace's size. Clear the simulation after
 * a failure too. */
int simulate(struct simulation *simulation, const struct trace *trace,
             const struct simulation_options *options);
void simulation_clear(struct simulation *simulation);
