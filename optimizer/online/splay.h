// SPDX-License-Identifier: MIT
/* k-splay and k-semi-splay. */
#pragma once

#include "optimizer/online/network.h"

struct rt_splayer {
    enum rt_elements elements;
    /* RT_LIGHTEST: factor i multiplies the weight of a choice that breaks i - RT_MAX_K links more
     * than it keeps. */
    double link_factors[2 * RT_MAX_K + 1];
};

void rt_splayer_init(struct rt_splayer *splayer, enum rt_elements elements);

/* Rotates `rack` up until its parent is `stop`, one of its ancestors or the root's parent. Returns
 * the number of rotations. */
uint32_t rt_splay(struct rt_network *network, const struct rt_splayer *splayer, uint32_t rack,
                  uint32_t stop);
