// SPDX-License-Identifier: MIT
/* What an rt_online is made of. */
#pragma once

#include "optimizer/online/splay.h"
#include "optimizer/online/start.h"

struct rt_online {
    enum rt_online_algorithm algorithm;
    struct rt_network network; /* the one that carries the requests */
    struct rt_splayer splayer;
    struct rt_online_totals totals;

    /* RT_CENTROID_SPLAYNET */
    struct rt_centres centres;

    /* RT_LAZY_SPLAYNET. The racks in which the two differ are kept touched in `network`. */
    struct rt_network hidden;
    double alpha;
    uint64_t routing_at_copy;
};
