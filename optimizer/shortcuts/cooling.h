// SPDX-License-Identifier: MIT
/* The arithmetic of annealing. The C library's log and pow round differently on different
 * platforms, and a seed must give the same wiring on all. */
#pragma once

#include "common/random.h"

#include <math.h>

/* About -ln of a number drawn from (0, 1]. */
static inline float rt_draw_exponential(struct rt_random *random)
{
    uint32_t bits = (uint32_t)rt_random_bits(random) | 1;
    int zeros = __builtin_clz(bits);
    float rest = (float)(bits << zeros) * 0x1p-31F - 1;
    return 0.6931472F * ((float)zeros + 1 - rest * (1.3466F - 0.3466F * rest));
}

/* from × (to / from)^share, for a share within 0..1. */
static inline double rt_cooled(double from, double to, double share)
{
    double root = to / from;
    for (int bit = 0; bit < 16; bit++) {
        root = sqrt(root);
        share *= 2;
        if (share >= 1) {
            from *= root;
            share -= 1;
        }
    }
    return from;
}
