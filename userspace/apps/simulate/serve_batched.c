// SPDX-License-Identifier: MIT
/* The policies of `watch`, with each batch of requests as a window. */
#include "optimizer/racktree.h"
#include "userspace/apps/build/tree_options.h"
#include "userspace/apps/simulate/simulation.h"
#include "userspace/model/demand.h"

#include <sys/param.h>

static int serve_batch(struct run *run, struct rt_controller *controller,
                       const struct rt_build_options *build)
{
    uint64_t until = MIN(run->totals.requests + run->options->batch, run->trace->requests);
    struct rt_demand *batch;
    struct rt_decision decision = {.size = sizeof decision};
    int result = run_look_ahead(run, until, &batch);
    rt_status status = result == 0 ? rt_controller_decide(controller, batch, &decision) : RT_OK;
    rt_demand_free(batch);
    if (status != RT_OK)
        return tree_build_failure(
            status, build, run->trace->racks,
            &(struct rt_build_report){.memory_needed = decision.memory_needed});
    /* Until the offer is accepted, the tree in force is the one that the batch met. */
    if (result == 0)
        result = run_serve_on(run, until, rt_controller_tree(controller));
    if (decision.offer) {
        require_ok(rt_controller_accept(controller));
        run->totals.links_changed += decision.changes;
        run->totals.reconfigurations += decision.changes > 0;
    }
    return result;
}

int serve_batched(struct run *run)
{
    struct rt_build_options build = run_build_options(run, RT_DP);
    struct rt_controller_options options = {
        .size = sizeof options,
        .policy = run->algorithm->variant,
        .build = &build,
        .alpha_given = run->options->alpha_given,
        .alpha = run->options->alpha,
        .link_cost_given = run->options->link_cost_given,
        .link_cost = run->options->link_cost,
    };
    struct rt_controller *controller;
    require_ok(rt_controller_new(&options, &controller));
    int status = 0;
    while (status == 0 && run->totals.requests < run->trace->requests)
        status = serve_batch(run, controller, &build);
    rt_controller_free(controller);
    return status;
}
