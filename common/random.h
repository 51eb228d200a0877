// SPDX-License-Identifier: MIT
/* A seeded generator (SplitMix64) whose sequence is the same on every platform, which rand()'s is
 * not. */
#pragma once

#include <stdint.h>

struct rt_random {
    uint64_t state;
};

/* Spreads every input bit over the whole result; also serves as a hash of integers. */
static inline uint64_t rt_mix(uint64_t bits)
{
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9ULL;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebULL;
    return bits ^ (bits >> 31);
}

static inline uint64_t rt_random_bits(struct rt_random *random)
{
    return rt_mix(random->state += 0x9e3779b97f4a7c15ULL);
}

/* In 0..limit-1. */
static inline uint32_t rt_random_below(struct rt_random *random, uint32_t limit)
{
    return (uint32_t)(((unsigned __int128)rt_random_bits(random) * limit) >> 64);
}

/* In [0, 1). */
static inline double rt_random_share(struct rt_random *random)
{
    return (double)(rt_random_bits(random) >> 11) * 0x1p-53;
}
