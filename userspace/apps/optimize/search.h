// SPDX-License-Identifier: MIT
/* Builds the wiring that the options ask for and, given a current one, those on the way there. */
#pragma once

#include "userspace/apps/build/wiring_rules.h"
#include "userspace/formats/report/assessment.h"

enum { SMALLER_BUDGETS = 4 };

struct wiring_search {
    struct tree_options *settings;
    struct rt_wiring_options options;
    const struct names *racks;
    const struct rt_demand *demand;
    enum weight_kind weight;
    const struct wiring *current; /* may be NULL; it still has the racks that leave */
    uint32_t changes_spent;       /* on taking those away */
};

struct search_result {
    struct wiring wiring; /* priced */
    struct rt_wiring_report build;
    /* By rising changes; the last is `wiring`. None if that is the only one. */
    struct tradeoff tradeoffs[SMALLER_BUDGETS + 1];
    size_t tradeoff_count;
};

/* A time limit holds for all the searches together. */
int search_wiring(const struct wiring_search *search, struct search_result *result);
