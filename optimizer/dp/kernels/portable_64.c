// SPDX-License-Identifier: MIT
#define LANE_BITS 64
#include "optimizer/dp/kernels/portable.h"

#include "optimizer/dp/kernels/fill_tile.h"

const struct rt_dp_kernel rt_dp_portable_64 = {"portable", sizeof(lane), runs_here, fill_tile};
