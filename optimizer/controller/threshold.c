// SPDX-License-Identifier: MIT
/* The literature's lazy rule: once the routing cost since the last rebuild reaches alpha, rebuild
 * for the traffic of that span. */
#include "optimizer/controller/internal.h"

/* With alpha at one window's cost, as under payback, every window would be a rebuild. */
enum { DEFAULT_ALPHA_WINDOWS = 10 };

rt_status rt_threshold_judge(struct rt_turn *turn)
{
    struct rt_learned *learned = turn->learned;
    struct rt_decision *decision = turn->decision;
    double usual_cost = rt_learn_cost(learned, turn->cost);
    decision->alpha =
        turn->options->alpha_given ? turn->options->alpha : DEFAULT_ALPHA_WINDOWS * usual_cost;
    decision->price = decision->alpha;
    decision->credit = learned->cost_since_rebuild;
    decision->verdict = RT_KEEP_UNPAID;
    if (decision->credit < decision->price && !learned->refused)
        return RT_OK;

    struct rt_tree *tree;
    rt_status status = rt_history_build(&learned->since_rebuild, turn->joined, &turn->build, &tree,
                                        &decision->memory_needed);
    if (status)
        return status;
    if (rt_tree_changes(turn->joined, tree) == 0) {
        decision->verdict = RT_KEEP_BEST;
        learned->provisional = false;
        rt_learned_clear_credit(learned);
    } else {
        decision->saving = turn->cost - rt_history_cost(&turn->window, tree);
        status = rt_turn_offer(turn, tree, learned->refused ? RT_CHANGE_AGAIN : RT_CHANGE_PAID);
    }
    rt_tree_free(tree);
    return status;
}
