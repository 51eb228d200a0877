// SPDX-License-Identifier: MIT
/* Prices a change of links in weight × hops.
 *
 * Level d has, for each rack, a bit for each source within d hops: the OR of its own and its
 * neighbours' rows one level down. The cost is the sum, over the levels, of the weight not yet
 * reached. A change alters level d only within d - 1 hops of the links' ends, so the first levels
 * are nearly free, and most moves get no further. Only the bits that flip are weighed. */
#pragma once

#include "optimizer/shortcuts/columns.h"
#include "optimizer/shortcuts/panel.h"
#include "optimizer/shortcuts/sieve.h"

/* Longer paths count as one hop more than this. */
enum { RT_MAX_LEVEL = 63 };

struct rt_level {
    uint64_t *rows;
    /* For the move in hand: the old rows of the first `redone` racks of the ball, or with RT_NONE
     * all the new rows. */
    uint64_t *spare;
    uint32_t redone;
    int64_t beyond, new_beyond; /* the weight not yet reached */
};

struct rt_reach {
    const struct rt_columns *columns;
    const struct rt_panel *panel;
    int64_t cost;
    uint64_t steps;
    bool wide; /* use AVX2 */

    /* Levels 0 to `depth` hold, and the last has reached all. The move has done 1 to `priced`. */
    uint32_t depth, priced, max_level;
    struct rt_level levels[RT_MAX_LEVEL + 1];

    /* The racks near the move, nearest first; a rack is in it if its stamp is `stamp`. */
    uint32_t *ball, *stamps, stamp;
    struct rt_flips *flips;
};

uint64_t rt_reach_bytes(uint32_t racks, uint32_t words);

/* False if memory runs out; release it either way. */
bool rt_reach_init(struct rt_reach *reach, const struct rt_columns *columns,
                   const struct rt_panel *panel);
void rt_reach_release(struct rt_reach *reach);

/* Prices the panel from nothing. */
void rt_reach_start(struct rt_reach *reach);

/* Sets `added` to what `edit`, which has been made, adds to the cost. False if the sieve gives up
 * first, or it is sure to add more than `most`. Either commit or revert must follow. */
bool rt_reach_price(struct rt_reach *reach, const struct rt_edit *edit, struct rt_sieve *sieve,
                    float allowance, double most, int64_t *added);
void rt_reach_commit(struct rt_reach *reach);
void rt_reach_revert(struct rt_reach *reach);

/* A level, up to `priced`, as the move in hand leaves it. */
static inline const uint64_t *rt_reach_new_rows(const struct rt_reach *reach, uint32_t level)
{
    const struct rt_level *at = &reach->levels[level];
    return at->redone == RT_NONE ? at->spare : at->rows;
}
