// SPDX-License-Identifier: MIT
#include "optimizer/quantize.h"

#include <stdlib.h>
#include <string.h>

typedef unsigned __int128 uint128;

enum { FRACTION_BITS = 112, EXPONENT_BIAS = 16383, MAX_DECIMAL_PLACES = 27 };

_Static_assert(sizeof(rt_weight) == sizeof(uint128), "rt_weight is IEEE quadruple precision");

/* odd × 2^exponent. Quadruple arithmetic runs in software, so the common paths work on the bits. */
struct binary {
    uint128 odd;
    int exponent;
};

static int trailing_zeros(uint128 bits)
{
    uint64_t low = (uint64_t)bits;
    return low ? __builtin_ctzll(low) : 64 + __builtin_ctzll((uint64_t)(bits >> 64));
}

/* For a weight above 0. */
static struct binary to_binary(rt_weight weight)
{
    const uint128 leading_one = (uint128)1 << FRACTION_BITS;
    uint128 bits;
    memcpy(&bits, &weight, sizeof bits);
    int biased = (int)(bits >> FRACTION_BITS);
    uint128 digits = (bits & (leading_one - 1)) | (biased ? leading_one : 0);
    int zeros = trailing_zeros(digits);
    return (struct binary){digits >> zeros,
                           (biased ? biased : 1) - EXPONENT_BIAS - FRACTION_BITS + zeros};
}

static rt_weight power_of_two(int exponent)
{
    uint128 bits = exponent > -EXPONENT_BIAS
                       ? (uint128)(exponent + EXPONENT_BIAS) << FRACTION_BITS
                       : (uint128)1 << (exponent + EXPONENT_BIAS - 1 + FRACTION_BITS);
    rt_weight power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

static uint128 common_divisor(uint128 a, uint128 b)
{
    while (a > 1) {
        uint128 rest = b % a;
        b = a;
        a = rest;
    }
    return a ? 1 : b;
}

/* The number of whole 2^exponent in `value`, which must fit. */
static uint64_t whole_units(struct binary value, int exponent)
{
    int shift = value.exponent - exponent;
    if (shift >= 0)
        return (uint64_t)(value.odd << shift);
    return shift > -128 ? (uint64_t)(value.odd >> -shift) : 0;
}

static bool as_binary(const struct rt_pair *pairs, rt_weight total, uint64_t max_total,
                      struct rt_quantized *out)
{
    struct binary unit = to_binary(pairs[0].weight);
    for (size_t i = 1; i < out->count; i++) {
        struct binary weight = to_binary(pairs[i].weight);
        unit.odd = common_divisor(unit.odd, weight.odd);
        if (weight.exponent < unit.exponent)
            unit.exponent = weight.exponent;
    }
    out->unit = (rt_weight)unit.odd * power_of_two(unit.exponent);
    if (total / out->unit >= (rt_weight)max_total + 0.5)
        return false;
    for (size_t i = 0; i < out->count; i++) {
        struct binary weight = to_binary(pairs[i].weight);
        if (unit.odd > 1)
            weight.odd /= unit.odd;
        out->weights[i] = whole_units(weight, unit.exponent);
    }
    return true;
}

/* A decimal fraction is a little off in binary, and a sum of millions of them a little more: allow
 * for the last 23 of the 113 bits. Returns 0 if `scaled` is not whole, or too large to tell. */
static uint128 nearest_whole(rt_weight scaled)
{
    if (scaled > 0x1p70)
        return 0;
    uint128 whole = (uint128)(scaled + 0.5);
    rt_weight error = scaled - (rt_weight)whole;
    return (error < 0 ? -error : error) <= scaled * 0x1p-90 ? whole : 0;
}

static bool as_decimal(const struct rt_pair *pairs, rt_weight total, uint64_t max_total,
                       struct rt_quantized *out)
{
    rt_weight scale = 1;
    int places = 0;
    uint128 divisor = 0;
    for (size_t i = 0; i < out->count; i++) {
        uint128 whole;
        while (!(whole = nearest_whole(pairs[i].weight * scale))) {
            if (++places > MAX_DECIMAL_PLACES || divisor > (uint128)1 << 70)
                return false;
            scale *= 10;
            divisor *= 10;
        }
        divisor = common_divisor(divisor, whole);
    }
    out->unit = (rt_weight)divisor / scale;
    if (total / out->unit >= (rt_weight)max_total + 0.5)
        return false;
    for (size_t i = 0; i < out->count; i++)
        out->weights[i] = (uint64_t)(pairs[i].weight / out->unit + 0.5);
    return true;
}

static int bit_length(uint128 bits)
{
    uint64_t high = (uint64_t)(bits >> 64);
    return high ? 128 - __builtin_clzll(high) : 64 - __builtin_clzll((uint64_t)bits);
}

static void round_down(const struct rt_pair *pairs, rt_weight total, uint64_t max_total,
                       struct rt_quantized *out)
{
    /* The smallest unit in which the total stays below the highest power of two that fits. */
    struct binary sum = to_binary(total);
    int exponent = sum.exponent + bit_length(sum.odd) - (bit_length(max_total) - 1);
    /* In 2^-64 of a unit, rounded down. */
    uint128 left_out = 0;
    for (size_t i = 0; i < out->count; i++) {
        struct binary weight = to_binary(pairs[i].weight);
        out->weights[i] = whole_units(weight, exponent);
        if (weight.exponent < exponent)
            left_out += whole_units(weight, exponent - 64);
    }
    out->unit = power_of_two(exponent);
    out->rounded = true;
    out->remainder = (rt_weight)left_out * 0x1p-64 * out->unit;
}

rt_status rt_quantize(const struct rt_demand *demand, uint64_t max_total,
                      struct rt_quantized *quantized)
{
    struct rt_quantized out = {.unit = 1};
    const struct rt_pair *pairs = rt_demand_pairs(demand, &out.count);
    rt_weight total = rt_demand_total(demand);
    out.weights = calloc(out.count + 1, sizeof *out.weights);
    if (!out.weights)
        return RT_NO_MEMORY;
    if (out.count && !as_binary(pairs, total, max_total, &out) &&
        !as_decimal(pairs, total, max_total, &out))
        round_down(pairs, total, max_total, &out);
    for (size_t i = 0; i < out.count; i++)
        out.total += out.weights[i];
    *quantized = out;
    return RT_OK;
}

void rt_quantized_free(struct rt_quantized *quantized)
{
    free(quantized->weights);
    quantized->weights = NULL;
}
