// SPDX-License-Identifier: MIT
#pragma once

#include "optimizer/dp/table.h"

/* Bytes that recovery and its tree take for each rack, at most. */
enum { RT_DP_RECOVERY_BYTES_PER_RACK = 80 };

/* The best tree of a filled table. Between equal choices it takes the most even split. */
rt_status rt_dp_recover(const struct rt_dp_table *table, unsigned k, struct rt_tree **tree);
