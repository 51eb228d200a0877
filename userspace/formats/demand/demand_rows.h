// SPDX-License-Identifier: MIT
/* The rows of a demand file. */
#pragma once

#include "userspace/model/window.h"

#include <stdio.h>

/* Writes a row for each of the window's pairs, in the natural order of source, then destination. */
void demand_rows_write(FILE *out, const struct window *window, struct window_marks marks);
