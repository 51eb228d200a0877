// SPDX-License-Identifier: MIT
/* The layout of a plan, for the library's own use. */
#pragma once

#include "optimizer/racktree.h"

struct rt_plan {
    uint32_t racks;
    /* The links of `from`, with their racks numbered as in the steps. */
    struct rt_link *first_links;
    size_t first_link_count;
    struct rt_step *steps;
    size_t step_count;
    struct rt_link_ports *ports;
    struct rt_port *missing;
    size_t missing_count;
};
