// SPDX-License-Identifier: MIT
/* The time, in nanoseconds. */
#pragma once

#include <stdint.h>

/* Since the Unix epoch; may step. */
int64_t clock_wall(void);

/* Since some fixed moment; never steps. */
int64_t clock_steady(void);
