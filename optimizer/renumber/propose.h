// SPDX-License-Identifier: MIT
/* Choosing which moves to try. */
#pragma once

#include "optimizer/renumber/moves.h"

/* Lists the racks from which moves start, for the walk's present temperature and link price. */
void rt_choose_active(struct rt_walk *walk);

/* Draws a move that the rules allow. False if this turn is best spent on nothing. */
bool rt_propose(struct rt_walk *walk, struct rt_move *move);
