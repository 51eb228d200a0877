// SPDX-License-Identifier: MIT
#pragma once

#include <stddef.h>
#include <stdint.h>

/* A thing, such as a port or a rack, and what it is sorted by. */
struct rt_ranked {
    double key;
    uint32_t item;
};

/* The greatest key first, and then the least item. */
void rt_rank(struct rt_ranked *list, size_t count);
