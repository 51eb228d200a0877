// SPDX-License-Identifier: MIT
/* Synthetic request sequences. A seed gives the same sequence on every platform. */
#pragma once

#include "userspace/apps/simulate/trace.h"

enum workload_kind { WORKLOAD_UNIFORM, WORKLOAD_TEMPORAL, WORKLOAD_ZIPF, WORKLOAD_SHIFTING };

/* "uniform", "temporal", "zipf", "shifting", NULL. */
extern const char *const workload_names[];

struct workload_options {
    enum workload_kind kind;
    unsigned nodes; /* at least 2 */
    uint64_t requests, seed;
    double repeat;   /* the chance that a request repeats the last */
    double exponent; /* zipf */
    unsigned phases; /* shifting; at least 1 */
};

struct workload;

struct workload *workload_new(const struct workload_options *options);
void workload_free(struct workload *workload);

/* The two ends always differ. */
struct request workload_next(struct workload *workload);
