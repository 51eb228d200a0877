// SPDX-License-Identifier: MIT
#include "optimizer/dp/kernel.h"

const struct rt_dp_kernel *const rt_dp_kernels[] = {
#ifdef __x86_64__
    &rt_dp_avx512_32,   &rt_dp_avx512_64,   &rt_dp_avx2_32, &rt_dp_avx2_64,
#endif
    &rt_dp_portable_32, &rt_dp_portable_64, NULL,
};

const struct rt_dp_kernel *rt_dp_best_kernel(size_t lane_bytes)
{
    const struct rt_dp_kernel *const *kernel = rt_dp_kernels;
    while ((*kernel)->lane_bytes != lane_bytes || !(*kernel)->runs_here())
        kernel++;
    return *kernel;
}
