/* The rows of a demand file. */
#ifndef RACKTREE_DEMAND_ROWS_H
#define RACKTREE_DEMAND_ROWS_H

#include "userspace/model/window.h"

#include <stdio.h>

/* Writes a row for each of the window's pairs, in the natural order of source, then destination. */
void demand_rows_write(FILE *out, const struct window *window);

#endif
