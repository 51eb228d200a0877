// SPDX-License-Identifier: MIT
/* One tree for the whole trace, built in hindsight and wired for free. */
#include "userspace/apps/build/tree_options.h"
#include "userspace/apps/simulate/simulation.h"
#include "userspace/model/demand.h"

static bool show_progress(void *progress, double done)
{
    if (progress)
        progress_update(progress, done);
    return true;
}

static int build(const struct run *run, const struct rt_demand *demand, struct rt_tree **tree)
{
    struct rt_build_options options = run_build_options(run, run->algorithm->variant);
    options.progress = show_progress;
    options.context = run->progress;
    struct rt_build_report report = {.size = sizeof report};
    rt_status status = rt_build(demand, &options, tree, &report);
    return status == RT_OK ? 0 : tree_build_failure(status, &options, run->trace->racks, &report);
}

int serve_static(struct run *run)
{
    struct rt_demand *demand;
    struct rt_tree *tree = NULL;
    /* The others ignore the demand, whose size grows with the distinct pairs. */
    bool follows = rt_algorithm_can(run->algorithm->variant, RT_FOLLOW_DEMAND);
    int status = run_look_ahead(run, follows ? run->trace->requests : 0, &demand);
    if (status == 0)
        status = build(run, demand, &tree);
    rt_demand_free(demand);
    if (status == 0)
        status = run_serve_on(run, run->trace->requests, tree);
    rt_tree_free(tree);
    return status;
}
