// SPDX-License-Identifier: MIT
#include "userspace/base/number.h"

#include "userspace/base/memory.h"

#include <ctype.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

typedef unsigned __int128 wide;

/* Every whole number below this is exact in an rt_weight. */
#define EXACT_LIMIT ((wide)1 << 113)

static bool is_whole(rt_weight magnitude)
{
    return magnitude < (rt_weight)EXACT_LIMIT && magnitude == (rt_weight)(wide)magnitude;
}

static struct number_text whole_text(bool negative, wide value, bool grouped)
{
    struct number_text result;
    char *end = result.text + sizeof result.text, *at = end;
    *--at = '\0';
    unsigned digits = 0;
    do {
        if (grouped && digits > 0 && digits % 3 == 0)
            *--at = ',';
        digits++;
        /* Dividing 128 bits is a library call, and nearly every count fits in 64. */
        wide tens = value <= UINT64_MAX ? (uint64_t)value / 10 : value / 10;
        *--at = (char)('0' + (int)(value - tens * 10));
        value = tens;
    } while (value > 0);
    if (negative)
        *--at = '-';
    memmove(result.text, at, (size_t)(end - at));
    return result;
}

struct number_text number_whole(int64_t value)
{
    return whole_text(value < 0, value < 0 ? 0 - (uint64_t)value : (uint64_t)value, false);
}

struct number_text number_plain(rt_weight value)
{
    rt_weight magnitude = value < 0 ? -value : value;
    if (is_whole(magnitude))
        return whole_text(value < 0, (wide)magnitude, false);
    struct number_text result;
    snprintf(result.text, sizeof result.text, "%.17Lg", (long double)value);
    return result;
}

struct number_text number_grouped(rt_weight value)
{
    rt_weight magnitude = value < 0 ? -value : value;
    if (is_whole(magnitude) || (magnitude >= 100000 && magnitude < (rt_weight)EXACT_LIMIT))
        return whole_text(value < 0, (wide)(magnitude + 0.5), true);
    struct number_text result;
    snprintf(result.text, sizeof result.text, "%.6Lg", (long double)value);
    return result;
}

struct number_text number_amount(rt_weight value, rt_weight total)
{
    double size = fabs((double)value);
    double unit = total >= 100 || total <= 0 ? 1 : pow(10, floor(log10((double)total)) - 3);
    if (size >= 1e15 * unit)
        return number_grouped(value);
    if (size == 0 || size >= unit / 2)
        return number_grouped(round((double)value / unit) * unit);
    struct number_text result;
    snprintf(result.text, sizeof result.text, "<%g", unit);
    return result;
}

struct number_text number_percent(double share)
{
    double edge = 100 * fmin(fabs(share), fabs(1 - share));
    int decimals = edge == 0 || edge >= 0.05 ? 1 : edge >= 0.005 ? 2 : 3;
    struct number_text result;
    if (edge > 0 && edge < 0.0005)
        snprintf(result.text, sizeof result.text, "%s", share < 0.5 ? "<0.001%" : ">99.999%");
    else
        snprintf(result.text, sizeof result.text, "%.*f%%", decimals, 100 * share);
    return result;
}

const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

struct number_text number_bytes(uint64_t bytes)
{
    static const char *const units[] = {"bytes", "kB", "MB", "GB", "TB", "PB", "EB"};
    double size = (double)bytes;
    size_t unit = 0;
    for (; size >= 999.5; unit++)
        size /= 1000;
    struct number_text result;
    snprintf(result.text, sizeof result.text, "%.3g %s", size, units[unit]);
    return result;
}

struct number_text number_seconds(int64_t nanoseconds)
{
    uint64_t magnitude = nanoseconds < 0 ? -(uint64_t)nanoseconds : (uint64_t)nanoseconds;
    struct number_text result;
    int length = snprintf(result.text, sizeof result.text, "%s%" PRIu64 ".%09" PRIu64,
                          nanoseconds < 0 ? "-" : "", magnitude / SECOND, magnitude % SECOND);
    while (result.text[length - 1] == '0')
        length--;
    result.text[result.text[length - 1] == '.' ? length - 1 : length] = '\0';
    return result;
}

static rt_weight power_of_ten(long exponent)
{
    rt_weight power = 1;
    for (rt_weight square = 10; exponent > 0; exponent /= 2, square *= square)
        if (exponent % 2)
            power *= square;
    return power;
}

/* Moves `*at` past a sign, and says whether it was a minus. */
static bool read_sign(const char **at, const char *end)
{
    if (*at == end || (**at != '-' && **at != '+'))
        return false;
    return *(*at)++ == '-';
}

/* Reads digits with at most one point as `*digits` × 10^`*exponent`. */
static bool read_mantissa(const char **at, const char *end, wide *digits, long *exponent)
{
    bool any = false, fraction = false;
    for (; *at < end; (*at)++) {
        if (**at == '.' && !fraction) {
            fraction = true;
        } else if (**at < '0' || **at > '9') {
            break;
        } else if (*digits < EXACT_LIMIT) {
            any = true;
            *digits = *digits * 10 + (unsigned)(**at - '0');
            *exponent -= fraction;
        } else {
            *exponent += !fraction;
        }
    }
    return any;
}

static bool read_exponent(const char *at, const char *end, long *exponent)
{
    if (at == end)
        return true;
    if (*at != 'e' && *at != 'E')
        return false;
    at++;
    bool negative = read_sign(&at, end);
    if (at == end || end - at > 4)
        return false;
    long value = 0;
    for (; at < end; at++) {
        if (!isdigit((unsigned char)*at))
            return false;
        value = value * 10 + (*at - '0');
    }
    *exponent += negative ? -value : value;
    return true;
}

bool number_parse(const char *text, size_t length, rt_weight *value)
{
    const char *at = text, *end = text + length;
    bool negative = read_sign(&at, end);
    wide digits = 0;
    long exponent = 0;
    if (!read_mantissa(&at, end, &digits, &exponent) || !read_exponent(at, end, &exponent))
        return false;

    rt_weight magnitude = digits <= UINT64_MAX ? (rt_weight)(uint64_t)digits : (rt_weight)digits;
    if (exponent != 0 && digits != 0) {
        magnitude =
            exponent < 0 ? magnitude / power_of_ten(-exponent) : magnitude * power_of_ten(exponent);
        if (magnitude > DBL_MAX)
            return false;
    }
    *value = negative && digits != 0 ? -magnitude : magnitude;
    return true;
}

bool duration_parse(const char *text, int64_t *nanoseconds)
{
    static const struct {
        const char *suffix;
        int64_t length;
    } units[] = {{"ms", SECOND / 1000}, {"s", SECOND},        {"m", 60 * SECOND},
                 {"min", 60 * SECOND},  {"h", 3600 * SECOND}, {"d", 86400 * SECOND},
                 {"", SECOND}};
    size_t digits = strspn(text, "0123456789.");
    rt_weight count;
    if (!number_parse(text, digits, &count))
        return false;
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        rt_weight rounded = count * (rt_weight)units[i].length + 0.5;
        /* A quarter of the range leaves room to add it to any time. */
        if (strcmp(text + digits, units[i].suffix) == 0 && rounded < 0x1p61 &&
            (count == 0 || rounded >= 1)) {
            *nanoseconds = (int64_t)rounded;
            return true;
        }
    }
    return false;
}
