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
    decision->verdict = RT_KEEP_UNPAID;
    rt_status status = rt_turn_offer_again(turn, 0);
    decision->credit = learned->cost_since_rebuild;
    if (status || turn->offer || decision->credit < decision->price)
        return status;

    struct rt_candidate built = {0};
    status = rt_turn_build(turn, &learned->since_rebuild, turn->joined, NULL, turn->budget,
                           &built.wiring);
    if (!status && rt_wiring_changes(turn->joined, built.wiring) == 0) {
        decision->verdict = RT_KEEP_BEST;
        learned->provisional = false;
        rt_learned_clear_credit(learned);
    } else if (!status && !(status = rt_turn_score(turn, &built, &decision->saving))) {
        status = rt_turn_offer(turn, built.wiring, RT_CHANGE_PAID);
    }
    rt_candidate_clear(&built);
    return status;
}
