// SPDX-License-Identifier: MIT
/* A tree of the controller's as a topology, priced on the mean demand of recent windows. */
#pragma once

#include "userspace/services/state/state.h"

struct tree_view {
    struct topology topology;
    struct rt_demand *demand;
};

void tree_view_open(struct tree_view *view, const struct watch_state *state,
                    const struct rt_tree *tree);
void tree_view_close(struct tree_view *view);
