// SPDX-License-Identifier: MIT
/* The code that fills one tile, compiled once for each instruction set and lane width. */
#pragma once

#include "optimizer/dp/table.h"

struct rt_dp_kernel {
    const char *name;
    size_t lane_bytes;
    bool (*runs_here)(void);
    /* Fills every layer of a tile. Those to its left and below it must be filled. */
    void (*fill_tile)(struct rt_dp_table *table, uint32_t row, uint32_t column);
};

extern const struct rt_dp_kernel rt_dp_avx512_32, rt_dp_avx512_64, rt_dp_avx2_32, rt_dp_avx2_64,
    rt_dp_portable_32, rt_dp_portable_64;

/* Those of this architecture, the fastest first, then NULL. */
extern const struct rt_dp_kernel *const rt_dp_kernels[];

/* The fastest that runs here with lanes of that width. */
const struct rt_dp_kernel *rt_dp_best_kernel(size_t lane_bytes);
