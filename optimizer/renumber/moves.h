// SPDX-License-Identifier: MIT
/* The moves of a walk. Each is priced exactly, and then taken or not by the walk's rule. One that
 * the tree or its ports do not allow does nothing. */
#pragma once

#include "optimizer/renumber/walk.h"

struct rt_move;
/* Returns whether the move is admitted. Unless the walk is a scout, it has then been made. */
typedef bool rt_move_kind(struct rt_walk *walk, const struct rt_move *move);

struct rt_move {
    rt_move_kind *attempt;
    uint32_t rack, target;
    union {
        uint32_t heir, inside;
    };
    uint32_t reach;
    /* The most that the move may add to the priced cost. */
    double allowance;
};

/* `rack` and `target` trade places, and the shape of the tree stays. */
rt_move_kind rt_swap_racks;

/* `rack` and `target` trade parents, each with its subtree. */
rt_move_kind rt_swap_subtrees;

/* The subtree of `rack` moves to the best spot on the way to `target`, at most `reach` hops short
 * of it: a spare port, or the middle of a link. Its child `heir`, unless RT_NONE, stays behind and
 * takes its place. */
rt_move_kind rt_carry;

/* The link above `rack` gives way to the best other link across the same cut, with its ends on the
 * path from `inside`, in the subtree of `rack`, to `target`. */
rt_move_kind rt_exchange;
