// SPDX-License-Identifier: MIT
/* The lines that benchmarks print. bench.py has the same for Python. */
#pragma once

#include "userspace/base/message.h"

double bench_seconds(void);

/* Prints "ok" or "MISS", the work, its target, and then what was measured beside its baseline. */
void bench_report(bool met, const char *work, const char *target, const char *format, ...)
    PRINTF_LIKE(4);

/* The exit status: a failure if any target was missed. */
int bench_status(void);
