// SPDX-License-Identifier: MIT
/* The classic binary SplayNet, written plainly: what k = 2 is checked and timed against. */
#pragma once

#include "optimizer/racktree.h"

struct binary_node {
    struct binary_node *parent, *child[2];
};

/* Nodes lie in key order, so their addresses are their keys. */
struct binary_splaynet {
    struct binary_node *nodes, *root;
    uint64_t hops, steps; /* a step is a zig, a zig-zig or a zig-zag */
};

/* With the links that `start` has now. Release it with free(net.nodes). */
struct binary_splaynet binary_splaynet_like(const struct rt_online *start, uint32_t racks);

void binary_splaynet_serve(struct binary_splaynet *net, uint32_t src, uint32_t dst);
