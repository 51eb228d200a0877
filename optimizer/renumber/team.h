// SPDX-License-Identifier: MIT
/* Many threads for one walk. Nearly all moves are refused, so scouts sift a batch of them on the
 * unchanging tree, and then the walk tries again, in order, only those that passed. A batch is a
 * fixed set of seeded tasks, so the number of threads does not affect the result. */
#pragma once

#include "optimizer/renumber/walk.h"

/* Lends `walk` up to `threads` scouts, until rt_team_free. NULL if memory runs out. */
struct rt_team *rt_team_new(const struct rt_walk *walk, int threads);
void rt_team_free(struct rt_team *team);

/* The most that a team allocates. */
uint64_t rt_team_bytes(uint32_t racks, int threads);

/* Tries moves from the walk's active racks until walk->path.steps reaches `end`. */
void rt_team_run(struct rt_team *team, struct rt_walk *walk, uint64_t end);
