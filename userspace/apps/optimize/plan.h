// SPDX-License-Identifier: MIT
/* Builds the tree that the options ask for and, given a current one, the trees on the way there. */
#pragma once

#include "userspace/apps/build/tree_options.h"
#include "userspace/formats/report/assessment.h"

enum { SMALLER_BUDGETS = 4 };

struct plan {
    struct rt_tree *tree;
    struct rt_build_report build;
    /* By rising changes and falling cost; the last is `tree`. None if that is the only one. */
    struct tradeoff tradeoffs[SMALLER_BUDGETS + 1];
    size_t tradeoff_count;
};

/* A time limit holds for all the searches together. */
int plan_tree(const struct rt_demand *demand, struct tree_options *options, struct plan *plan);
