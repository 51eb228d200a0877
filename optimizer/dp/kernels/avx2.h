// SPDX-License-Identifier: MIT
#pragma once

#include <immintrin.h>

#define VECTOR_BYTES 32
#define TARGET __attribute__((target("avx2")))
#define BLOCK_VECTORS 2
#include "optimizer/dp/kernels/vector.h"

static bool runs_here(void)
{
    return __builtin_cpu_supports("avx2");
}

INLINE vector least(vector a, vector b)
{
    if (LANE_BITS == 32)
        return (vector)_mm256_min_epi32((__m256i)a, (__m256i)b);
    return (vector)_mm256_blendv_pd((__m256d)a, (__m256d)b, (__m256d)(b < a));
}

INLINE lane least_lane(vector v)
{
    v = least(v, (vector)_mm256_permute2x128_si256((__m256i)v, (__m256i)v, 1));
    v = least(v, (vector)_mm256_shuffle_epi32((__m256i)v, _MM_SHUFFLE(1, 0, 3, 2)));
    if (LANE_BITS == 32)
        v = least(v, (vector)_mm256_shuffle_epi32((__m256i)v, _MM_SHUFFLE(2, 3, 0, 1)));
    return v[0];
}

INLINE uint64_t lanes_below(vector a, vector b)
{
    return (unsigned)(LANE_BITS == 32 ? _mm256_movemask_ps((__m256)(a < b))
                                      : _mm256_movemask_pd((__m256d)(a < b)));
}

INLINE vector shift_in(vector before, vector v)
{
    __m256i middle = _mm256_permute2x128_si256((__m256i)before, (__m256i)v, 0x21);
    return (vector)_mm256_alignr_epi8((__m256i)v, middle, 16 - LANE_BITS / 8);
}
