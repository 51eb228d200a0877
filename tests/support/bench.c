// SPDX-License-Identifier: MIT
#include "tests/support/bench.h"

#include "userspace/base/clock.h"
#include "userspace/base/number.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static bool missed;

double bench_seconds(void)
{
    return (double)clock_steady() / (double)SECOND;
}

void bench_report(bool met, const char *work, const char *target, const char *format, ...)
{
    missed |= !met;
    printf("%-4s  %s (target: %s)\n      ", met ? "ok" : "MISS", work, target);
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    putchar('\n');
    fflush(stdout);
}

int bench_status(void)
{
    return missed ? EXIT_FAILURE : EXIT_SUCCESS;
}
