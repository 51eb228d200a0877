// SPDX-License-Identifier: MIT
/* The types of one kernel. Its source file defines LANE_BITS. Its instruction set's header defines
 * VECTOR_BYTES, TARGET and BLOCK_VECTORS before including this, and then:
 *
 *   bool runs_here(void)
 *   vector least(vector a, vector b)            the minimum of each lane
 *   lane least_lane(vector v)
 *   uint64_t lanes_below(vector a, vector b)    a bit for each lane in which a < b
 *   vector shift_in(vector before, vector v)    v moved up a lane, after the last lane of `before`
 */
#pragma once

#include "optimizer/dp/kernel.h"

#if LANE_BITS == 32
typedef int32_t lane;
#define INFINITE RT_DP_INFINITY_32
#else
typedef int64_t lane;
#define INFINITE RT_DP_INFINITY_64
#endif

typedef lane vector __attribute__((vector_size(VECTOR_BYTES)));

enum {
    SIDE = RT_DP_SIDE,
    LANES = VECTOR_BYTES / sizeof(lane),
    VECTORS = SIDE / LANES,
    CACHE_LINE_LANES = 64 / sizeof(lane),
};

union line {
    lane at[SIDE];
    vector vectors[VECTORS];
};

struct tile {
    union line rows[SIDE];
    lane padding[RT_DP_TILE_LANES - SIDE * SIDE];
};

#ifdef __SANITIZE_ADDRESS__
/* With a check at every access, the unrolled code takes too long to compile. */
#define INLINE static inline TARGET
#define UNROLLED
#else
#define INLINE static inline __attribute__((always_inline)) TARGET
/* Arrays of vectors stay in registers only if the loops over them are unrolled. */
#define UNROLLED _Pragma("GCC unroll 16")
#endif

INLINE vector all(lane value)
{
    return (vector){0} + value;
}

INLINE void prefetch_line(const union line *line)
{
    for (int j = 0; j < SIDE; j += CACHE_LINE_LANES)
        __builtin_prefetch(&line->at[j]);
}
