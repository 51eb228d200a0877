// SPDX-License-Identifier: MIT
/* Gives up on a move that is only partly priced, when such moves seldom turn out well.
 *
 * Each stage of pricing has a limit on how bad the move may look so far. The limit rises when moves
 * just inside it pay better than the average for the steps that they take, and falls when they pay
 * worse. So it suits itself to the demand and the temperature. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { RT_SIEVE_STAGES = 12 };
/* How far a limit moves for one move taken. */
static const float RT_SIEVE_PACE = 0.7F;
/* Moves at the limit must pay this share of the average. */
static const float RT_SIEVE_THRIFT = 0.5F;
/* Moves that it stops raise it a little, or one set too low would never find out. */
static const float RT_SIEVE_CURIOSITY = 0.03F;

struct rt_sieve {
    float limits[RT_SIEVE_STAGES];
    /* Of the move in hand: its unit of badness, and the stages where it came close or failed. */
    float per_unit;
    uint32_t close;
    int failed;
};

/* About log2(1 + |x|), with the sign of x. */
static inline float rt_sieve_scale(float x)
{
    float size = 1 + __builtin_fabsf(x);
    int32_t bits;
    memcpy(&bits, &size, sizeof bits);
    return __builtin_copysignf((float)(bits - (127 << 23)) * 0x1p-23F, x);
}

static inline void rt_sieve_reset(struct rt_sieve *sieve)
{
    for (int stage = 0; stage < RT_SIEVE_STAGES; stage++)
        sieve->limits[stage] = 4;
}

static inline void rt_sieve_begin(struct rt_sieve *sieve, float per_unit)
{
    sieve->per_unit = per_unit;
    sieve->close = 0;
    sieve->failed = -1;
}

/* `excess` is how far the price so far is above what would be accepted. */
static inline bool rt_sieve_passes(struct rt_sieve *sieve, uint32_t stage, float excess)
{
    if (stage >= RT_SIEVE_STAGES)
        return true;
    float room = sieve->limits[stage] - rt_sieve_scale(excess * sieve->per_unit);
    sieve->close |= (uint32_t)(room < 0.5F) << stage;
    if (room >= 0)
        return true;
    sieve->failed = (int)stage;
    return false;
}

/* The move gave `gain`, where its steps give `expected` on average. */
static inline void rt_sieve_learn(struct rt_sieve *sieve, float gain, float expected)
{
    if (sieve->failed >= 0) {
        sieve->close &= ~(1U << sieve->failed);
        sieve->limits[sieve->failed] += RT_SIEVE_PACE * RT_SIEVE_CURIOSITY * expected;
    }
    for (uint32_t close = sieve->close; close; close &= close - 1)
        sieve->limits[__builtin_ctz(close)] += RT_SIEVE_PACE * (gain - RT_SIEVE_THRIFT * expected);
}
