// SPDX-License-Identifier: MIT
/* Quadruple precision is done in software, which prepares to round every result. Counts seldom need
 * that, so these are quicker than the operators, and give the same bits. */
#pragma once

#include "optimizer/racktree.h"

union weight_bits {
    rt_weight value;
    unsigned __int128 bits;
};

enum { WEIGHT_FRACTION_BITS = 112, WEIGHT_EXPONENT_OF_ONE = 0x3fff, WEIGHT_LAST_EXPONENT = 0x7ffe };

/* `mantissa` has its leading 1, which carries into the exponent. */
static inline rt_weight weight_joined(unsigned exponent, unsigned __int128 mantissa)
{
    unsigned __int128 bits = ((unsigned __int128)(exponent - 1) << WEIGHT_FRACTION_BITS) + mantissa;
    return (union weight_bits){.bits = bits}.value;
}

/* (rt_weight)count */
static inline rt_weight weight_of(uint64_t count)
{
    if (count == 0)
        return 0;
    unsigned top = 63 - (unsigned)__builtin_clzll(count);
    return weight_joined(WEIGHT_EXPONENT_OF_ONE + top,
                         (unsigned __int128)count << (WEIGHT_FRACTION_BITS - top));
}

/* sum + more */
static inline rt_weight weight_sum(rt_weight sum, rt_weight more)
{
    const unsigned __int128 one = (unsigned __int128)1 << WEIGHT_FRACTION_BITS;
    unsigned __int128 large = (union weight_bits){sum}.bits, small = (union weight_bits){more}.bits;
    if (large < small) {
        small = large;
        large = (union weight_bits){more}.bits;
    }
    /* With the sign bit, a negative number's is out of range. */
    unsigned exponent = (unsigned)(large >> WEIGHT_FRACTION_BITS);
    unsigned lower = (unsigned)(small >> WEIGHT_FRACTION_BITS), shift = exponent - lower;
    if (exponent >= WEIGHT_LAST_EXPONENT)
        return sum + more;
    if (small == 0)
        return (union weight_bits){.bits = large}.value;
    small = small % one + one;
    if (lower == 0 || shift > WEIGHT_FRACTION_BITS || small >> shift << shift != small)
        return sum + more;
    unsigned __int128 mantissa = large % one + one + (small >> shift);
    if (mantissa < 2 * one)
        return weight_joined(exponent, mantissa);
    return mantissa % 2 ? sum + more : weight_joined(exponent + 1, mantissa / 2);
}
