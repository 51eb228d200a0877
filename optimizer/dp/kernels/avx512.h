// SPDX-License-Identifier: MIT
#pragma once

#include <immintrin.h>

#define VECTOR_BYTES 64
#define TARGET __attribute__((target("avx512f")))
#define BLOCK_VECTORS 4
#include "optimizer/dp/kernels/vector.h"

static bool runs_here(void)
{
    return __builtin_cpu_supports("avx512f");
}

INLINE vector least(vector a, vector b)
{
    return (vector)(LANE_BITS == 32 ? _mm512_min_epi32((__m512i)a, (__m512i)b)
                                    : _mm512_min_epi64((__m512i)a, (__m512i)b));
}

INLINE lane least_lane(vector v)
{
    return (lane)(LANE_BITS == 32 ? _mm512_reduce_min_epi32((__m512i)v)
                                  : _mm512_reduce_min_epi64((__m512i)v));
}

INLINE uint64_t lanes_below(vector a, vector b)
{
    return LANE_BITS == 32 ? _mm512_cmplt_epi32_mask((__m512i)a, (__m512i)b)
                           : _mm512_cmplt_epi64_mask((__m512i)a, (__m512i)b);
}

INLINE vector shift_in(vector before, vector v)
{
    return (vector)_mm512_alignr_epi32((__m512i)v, (__m512i)before, 16 - LANE_BITS / 32);
}
