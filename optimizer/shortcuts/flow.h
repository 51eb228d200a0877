// SPDX-License-Identifier: MIT
/* Link loads for the search, from the levels of a reach, for eight destinations at a time. */
#pragma once

#include "optimizer/shortcuts/reach.h"

struct rt_strain {
    float busiest;
    /* A p-norm of the loads. Unlike the busiest alone, it falls when any busy link is eased. */
    float norm;
};

struct rt_flow {
    struct rt_lanes *lanes;
};

uint64_t rt_flow_bytes(uint32_t racks, uint32_t ports);

/* The columns must go both ways. False if memory runs out. */
bool rt_flow_init(struct rt_flow *flow, const struct rt_panel *panel);
void rt_flow_release(struct rt_flow *flow);

/* For the move that `reach` has priced in full, or just committed; p is 2^`squarings`. Only
 * traffic to the first `destinations` columns counts, rounded up to eight. */
struct rt_strain rt_flow_strain(struct rt_flow *flow, struct rt_reach *reach, unsigned squarings,
                                uint32_t destinations);
