// SPDX-License-Identifier: MIT
/* The safe steps from one wiring to another. Racks are matched by name. */
#pragma once

#include "userspace/model/wiring.h"

/* All zeros is no steps. */
struct rewiring {
    struct rt_plan *plan;
    const struct rt_step *steps;
    size_t step_count;
    uint32_t groups;
    const char **names; /* of the steps' racks */
    /* If there are any, no safe order was found, and the steps hold only once these are added. */
    const struct rt_port *missing;
    size_t missing_count;
    /* One before each group and one after the last; NULL until rewiring_price. */
    struct rt_stage *stages;
    double traffic;
};

/* Borrows the names of both, and sets `to->link_ports`. Ports that `to` has already are kept if the
 * links that stay have the same in `from`. `demand` is over the racks of `to`, and may be NULL. */
struct rewiring rewiring_between(const struct wiring *from, struct wiring *to,
                                 const struct rt_demand *demand);

/* Finds the hops and the busiest link along the way, which takes longer than the steps do. */
void rewiring_price(struct rewiring *rewiring, const struct rt_demand *demand);

void rewiring_clear(struct rewiring *rewiring);
