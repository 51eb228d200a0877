// SPDX-License-Identifier: MIT
/* A hot loop is written once, with the compiler's vector types, as an RT_INLINE function. One
 * wrapper builds it for any processor and one, marked RT_WIDE, for AVX2. Both give the same bits:
 * RT_WIDE leaves out fused multiplication. */
#pragma once

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define RT_INLINE static inline __attribute__((always_inline))

#ifdef __x86_64__
#define RT_WIDE __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define RT_RUNS_WIDE (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
#else
#define RT_WIDE
#define RT_RUNS_WIDE false
#endif

/* Not zeroed. Starts and ends on a cache line, so that threads share none. */
static inline void *rt_allocate_lines(size_t bytes)
{
    return aligned_alloc(64, (bytes + 64) / 64 * 64);
}
