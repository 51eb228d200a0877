// SPDX-License-Identifier: MIT
/* Numbers and times as text. Times and durations are int64_t nanoseconds throughout. */
#pragma once

#include "optimizer/racktree.h"

#define SECOND INT64_C(1000000000)

/* Returned by value, so that `number_plain(x).text` can be passed straight to printf. */
struct number_text {
    char text[64];
};

/* For files: whole numbers exactly, fractions to 17 significant digits. Valid JSON. */
struct number_text number_plain(rt_weight value);

/* The same without the cost of quadruple precision. */
struct number_text number_whole(int64_t value);

/* For people: 1,234,567 or 0.00123. */
struct number_text number_grouped(rt_weight value);

/* A part of `total`, for people: whole where the total is 100 or more, else to about a thousandth
 * of it. Anything smaller that is not 0 is "<1" or the like. */
struct number_text number_amount(rt_weight value, rt_weight total);

/* 35.1%, with more decimals where it would else read as none or all. */
struct number_text number_percent(double share);

/* "s" unless there is one. */
const char *plural(uint64_t count);

/* 1.5 GB */
struct number_text number_bytes(uint64_t bytes);

/* Seconds, exactly: 1700000040 or 0.25. */
struct number_text number_seconds(int64_t nanoseconds);

/* Reads all `length` bytes as an optional sign, digits, an optional fraction and an optional
 * exponent. Exact for whole numbers. False if they are no such number. */
bool number_parse(const char *text, size_t length, rt_weight *value);

/* Reads 90, 1.5s, 250ms, 5m, 2h or 1d; a bare number is seconds. */
bool duration_parse(const char *text, int64_t *nanoseconds);
