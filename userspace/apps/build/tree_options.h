// SPDX-License-Identifier: MIT
/* What tree to build, and the messages for a build that fails. */
#pragma once

#include "optimizer/racktree.h"
#include "userspace/base/progress.h"
#include "userspace/base/text_list.h"

struct tree_options {
    /* Its callbacks show progress and honour a stop request. */
    struct rt_build_options build;
    const char *current_path;
    int64_t time_limit;
    bool k_given, algorithm_given;

    bool shortcuts;
    enum rt_objective objective;
    const char *ports_path, *keep_path;
    struct text_list without; /* each a list of racks with commas between */

    struct progress progress;
    double done;
};

/* Before a build: completes `build`, takes the memory that is free now as its limit, and restarts
 * its progress. The callbacks point at `options`, which must stay where it is. */
void tree_options_refresh(struct tree_options *options);

/* Reports why rt_build failed, with the cure, and returns -1. */
int tree_build_failure(rt_status status, const struct rt_build_options *options, uint32_t racks,
                       const struct rt_build_report *report);
