// SPDX-License-Identifier: MIT
/* The compiler's own vectors, which become SSE2 on x86-64 and NEON on arm64. */
#pragma once

#define VECTOR_BYTES 16
#define TARGET
#define BLOCK_VECTORS 2
#include "optimizer/dp/kernels/vector.h"

static bool runs_here(void)
{
    return true;
}

INLINE vector least(vector a, vector b)
{
    /* SSE2 cannot compare 64-bit lanes, but the sign of a difference tells as much. */
    vector lower = LANE_BITS == 32 ? b < a : (b - a) >> (LANE_BITS - 1);
    return a ^ ((a ^ b) & lower);
}

INLINE lane least_lane(vector v)
{
    lane lowest = v[0];
    for (int i = 1; i < LANES; i++)
        lowest = v[i] < lowest ? v[i] : lowest;
    return lowest;
}

INLINE uint64_t lanes_below(vector a, vector b)
{
    uint64_t bits = 0;
    for (int i = 0; i < LANES; i++)
        bits |= (uint64_t)(a[i] < b[i]) << i;
    return bits;
}

INLINE vector shift_in(vector before, vector v)
{
    vector shifted = all(before[LANES - 1]);
    for (int i = 1; i < LANES; i++)
        shifted[i] = v[i - 1];
    return shifted;
}
