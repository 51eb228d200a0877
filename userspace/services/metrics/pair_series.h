// SPDX-License-Identifier: MIT
/* Counts by pair of racks, as a bounded number of series. */
#pragma once

#include "userspace/model/window.h"

struct pair_row {
    struct counts counts;
    uint64_t last_active; /* the value of `windows` when it last had traffic */
};

/* All zeros but for `limit` is empty. */
struct pair_series {
    uint32_t limit;      /* of pairs; (lost),(lost) is a row on top */
    struct names labels; /* of each row, ready to be written */
    struct pair_row *rows;
    size_t row_capacity;
    uint64_t windows;
};

/* Adds a window's pairs, those with most packets first. Traffic that finds no room, even once pairs
 * that have long been idle are dropped, goes to the row (lost),(lost) and is added to `overflow`.
 */
void pair_series_add(struct pair_series *series, const struct window *window,
                     struct counts *overflow);

void pair_series_clear(struct pair_series *series);
