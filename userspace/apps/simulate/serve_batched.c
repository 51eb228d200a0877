// SPDX-License-Identifier: MIT
/* The policies of `watch`, with each batch of requests as a window. */
#include "optimizer/racktree.h"
#include "userspace/apps/build/tree_options.h"
#include "userspace/apps/simulate/simulation.h"
#include "userspace/model/demand.h"

struct batcher {
    struct run *run;
    struct rt_build_options build;
    struct rt_controller *controller;
    struct rt_demand *batch;
    uint64_t served;
};

static int close_batch(struct batcher *batcher)
{
    struct run *run = batcher->run;
    struct rt_decision decision = {.size = sizeof decision};
    rt_status status = rt_controller_decide(batcher->controller, batcher->batch, &decision);
    rt_demand_free(batcher->batch);
    batcher->batch = NULL;
    if (status != RT_OK)
        return tree_build_failure(
            status, &batcher->build, run->trace->racks,
            &(struct rt_build_report){.memory_needed = decision.memory_needed});

    run->totals.routing += (uint64_t)decision.cost;
    if (decision.offer) {
        require_ok(rt_controller_accept(batcher->controller));
        run->totals.links_changed += decision.changes;
        run->totals.reconfigurations += decision.changes > 0;
    }
    return 0;
}

static int serve(void *context, struct request request)
{
    struct batcher *batcher = context;
    const struct run *run = batcher->run;
    if (!batcher->batch)
        require_ok(rt_demand_new(run->trace->racks, &batcher->batch));
    require_ok(rt_demand_add(batcher->batch, request.src, request.dst, 1));
    batcher->served++;
    if (batcher->served % run->options->batch == 0 || batcher->served == run->trace->requests)
        return close_batch(batcher);
    return 0;
}

int serve_batched(struct run *run)
{
    struct batcher batcher = {.run = run, .build = run_build_options(run, RT_DP)};
    struct rt_controller_options options = {
        .size = sizeof options,
        .policy = run->algorithm->variant,
        .build = &batcher.build,
        .alpha_given = run->options->alpha_given,
        .alpha = run->options->alpha,
    };
    require_ok(rt_controller_new(&options, &batcher.controller));
    int status = trace_replay(run->trace, run->progress, serve, &batcher);
    rt_demand_free(batcher.batch);
    rt_controller_free(batcher.controller);
    return status;
}
