// SPDX-License-Identifier: MIT
/* The builders behind rt_build, one file or folder each. rt_build has checked the options, and
 * `report` is zeroed and never NULL. The demand has at least one rack. A builder claims the
 * optimality that its method proves; rt_build raises that where the lower bound is met. */
#pragma once

#include "optimizer/racktree.h"

typedef rt_status rt_builder(const struct rt_demand *demand, const struct rt_build_options *options,
                             struct rt_tree **tree, struct rt_build_report *report);

rt_builder rt_build_dp, rt_build_uniform, rt_build_centroid, rt_build_full, rt_build_renumber;

/* RT_DP or RT_RENUMBER with `limit_changes`. */
rt_builder rt_build_few_changes;

/* Records that a build needs `bytes`, and says whether `memory_limit` allows them. */
static inline bool rt_build_fits(const struct rt_build_options *options, uint64_t bytes,
                                 struct rt_build_report *report)
{
    report->memory_needed = bytes;
    return !options->memory_limit || bytes <= options->memory_limit;
}
