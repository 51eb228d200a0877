// SPDX-License-Identifier: MIT
#pragma once

#include "optimizer/dp/kernel.h"

/* Fills a loaded table, on as many of the options' threads as pay. Returns RT_OK or RT_CANCELLED.
 */
rt_status rt_dp_fill(struct rt_dp_table *table, const struct rt_dp_kernel *kernel,
                     const struct rt_build_options *options);
