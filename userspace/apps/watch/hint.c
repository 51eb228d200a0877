// SPDX-License-Identifier: MIT
/* Whether dp's advice is spoilt by the order of the racks, which it has to keep. */
#include "userspace/apps/build/renumber_hint.h"
#include "userspace/apps/watch/watcher.h"
#include "userspace/base/message.h"

#include <stdlib.h>

/* All traffic so far, with the racks in that order, and its cost on the tree in force. */
static struct rt_demand *history_in_order(const struct watch_state *state, rt_weight *cost)
{
    const struct rt_tree *tree = wiring_tree(&state->in_force);
    struct rt_demand *history;
    require_ok(rt_controller_history(state->controller, &history));
    *cost = rt_tree_cost(tree, history);
    uint32_t *numbers = allocate(state->racks.count, sizeof *numbers);
    for (uint32_t rack = 0; rack < state->racks.count; rack++)
        numbers[rack] = rt_tree_identifier(tree, rack) - 1;
    struct rt_demand *demand = demand_renumbered(history, numbers, state->racks.count);
    free(numbers);
    rt_demand_free(history);
    return demand;
}

void watcher_hint_at_renumber(struct watcher *watcher)
{
    const struct watch_state *state = watcher->state;
    struct rt_build_options build = watcher->options->tree.build;
    if (watcher->hinted || watcher->options->tree.shortcuts || build.algorithm != RT_DP ||
        state->in_force.racks.count < state->racks.count)
        return;
    rt_weight cost;
    struct rt_demand *demand = history_in_order(state, &cost);
    double saving = renumber_would_save(demand, &build, cost);
    /* The tree in force may be poor for other reasons than the order. */
    struct rt_tree *best = NULL;
    build.limit_changes = false;
    if (saving > 0 && rt_build(demand, &build, &best, NULL) == RT_OK)
        saving = renumber_would_save(demand, &build, rt_tree_cost(best, demand));
    progress_end(&watcher->options->tree.progress);
    watcher->hinted = best && saving > 0;
    if (watcher->hinted)
        message_note("the order of the racks limits this advice: --algo renumber would save about "
                     "%.0f%% of the hops",
                     100 * saving);
    rt_tree_free(best);
    rt_demand_free(demand);
}
