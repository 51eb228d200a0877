// SPDX-License-Identifier: MIT
/* rt_build_dp with its choices laid open, for tests and benchmarks. */
#pragma once

#include "optimizer/dp/kernel.h"

/* Every method gives the same tree. */
struct rt_dp_method {
    /* NULL for the fastest. RT_INVALID if its lanes are too narrow for the demand. */
    const struct rt_dp_kernel *kernel;
    /* Turns pruning off, which is the worst that a demand can do to it. */
    bool try_every_split;
};

rt_status rt_dp_solve(const struct rt_demand *demand, const struct rt_build_options *options,
                      struct rt_dp_method method, struct rt_tree **tree,
                      struct rt_build_report *report);
