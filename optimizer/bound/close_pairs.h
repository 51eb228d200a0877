// SPDX-License-Identifier: MIT
/* How many pairs of racks a tree of degree k + 1 can bring close together. */
#pragma once

#include <stdint.h>

/* No two racks of a centroid tree are this far apart. */
enum { RT_FAR = 68 };

/* Sets within[d] to the most pairs that any such tree has at most d hops apart. */
void rt_most_close_pairs(uint32_t racks, unsigned k, uint64_t within[RT_FAR]);
