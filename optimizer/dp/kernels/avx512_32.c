// SPDX-License-Identifier: MIT
#ifdef __x86_64__
#define LANE_BITS 32
#include "optimizer/dp/kernels/avx512.h"

#include "optimizer/dp/kernels/fill_tile.h"

const struct rt_dp_kernel rt_dp_avx512_32 = {"avx512", sizeof(lane), runs_here, fill_tile};
#endif
