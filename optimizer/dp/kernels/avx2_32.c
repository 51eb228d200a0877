// SPDX-License-Identifier: MIT
#ifdef __x86_64__
#define LANE_BITS 32
#include "optimizer/dp/kernels/avx2.h"

#include "optimizer/dp/kernels/fill_tile.h"

const struct rt_dp_kernel rt_dp_avx2_32 = {"avx2", sizeof(lane), runs_here, fill_tile};
#endif
