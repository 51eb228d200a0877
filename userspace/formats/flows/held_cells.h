// SPDX-License-Identifier: MIT
/* The cells of a matrix, set aside until its last row shows that it is one and names its racks.
 * They take a few bytes each, and all but the first are on disk. */
#pragma once

#include "optimizer/racktree.h"
#include "userspace/base/spool.h"

/* All zeros holds none. */
struct held_cells {
    struct spool spool;
    struct spool_chain *runs;
    size_t run_count, run_capacity;
    uint8_t *open; /* the run that is being filled */
    size_t open_size;
    uint32_t row, column; /* of its last cell */
};

typedef int held_cell_receiver(void *context, uint32_t row, uint32_t column, rt_weight weight);

int held_cells_add(struct held_cells *cells, uint32_t row, uint32_t column, rt_weight weight);

/* Hands them over in the order added. Nonzero from `receive` stops it, and is returned. */
int held_cells_replay(struct held_cells *cells, held_cell_receiver *receive, void *context);

void held_cells_clear(struct held_cells *cells);
