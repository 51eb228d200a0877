// SPDX-License-Identifier: MIT
/* One tree for the whole trace, built in hindsight and wired for free. */
#include "userspace/apps/build/tree_options.h"
#include "userspace/apps/simulate/simulation.h"
#include "userspace/model/demand.h"

struct hop_count {
    struct rt_tree *tree;
    uint64_t hops;
};

static int add_demand(void *demand, struct request request)
{
    require_ok(rt_demand_add(demand, request.src, request.dst, 1));
    return 0;
}

static int add_hops(void *context, struct request request)
{
    struct hop_count *tally = context;
    tally->hops += rt_tree_hops(tally->tree, request.src, request.dst);
    return 0;
}

static bool show_progress(void *progress, double done)
{
    if (progress)
        progress_update(progress, done);
    return true;
}

static int build(const struct run *run, struct rt_demand *demand, struct rt_tree **tree)
{
    enum rt_algorithm algorithm = run->algorithm->variant;
    /* The others ignore the demand, whose size grows with the distinct pairs. */
    if (rt_algorithm_can(algorithm, RT_FOLLOW_DEMAND) &&
        trace_replay(run->trace, NULL, add_demand, demand) < 0)
        return -1;
    struct rt_build_options options = run_build_options(run, algorithm);
    options.progress = show_progress;
    options.context = run->progress;
    struct rt_build_report report = {.size = sizeof report};
    rt_status status = rt_build(demand, &options, tree, &report);
    return status == RT_OK ? 0 : tree_build_failure(status, &options, run->trace->racks, &report);
}

int serve_static(struct run *run)
{
    struct rt_demand *demand;
    struct hop_count tally = {0};
    require_ok(rt_demand_new(run->trace->racks, &demand));
    int status = build(run, demand, &tally.tree);
    rt_demand_free(demand);
    if (status == 0)
        status = trace_replay(run->trace, NULL, add_hops, &tally);
    run->totals.routing = tally.hops;
    rt_tree_free(tally.tree);
    return status;
}
