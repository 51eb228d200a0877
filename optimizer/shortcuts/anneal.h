// SPDX-License-Identifier: MIT
/* Simulated annealing of one panel, by several rovers side by side. */
#pragma once

#include "optimizer/shortcuts/search.h"

struct rt_annealing {
    const struct rt_peers *peers;
    /* The share of the job that is left to take. */
    double share;
    /* 1 forgets the start, and a small part of 1 polishes it. */
    double heat;
    /* The share of the weight that may go unpriced for speed. */
    double neglect;
    uint32_t max_changes;
};

/* The most that annealing allocates, for a panel of this size. */
uint64_t rt_anneal_panel_bytes(const struct rt_hunt *hunt, uint32_t racks, uint32_t ports);

/* Replaces a connected panel by the best that is found from it. */
void rt_anneal_panel(struct rt_hunt *hunt, const struct rt_annealing *annealing,
                     struct rt_panel *panel);
