// SPDX-License-Identifier: MIT
/* The SplayNets, which adjust request by request. */
#include "userspace/apps/simulate/simulation.h"
#include "userspace/model/demand.h"

static int serve(void *online, struct request request)
{
    require_ok(rt_online_serve(online, request.src, request.dst));
    return 0;
}

int serve_online(struct run *run)
{
    struct rt_online_options options = {
        .size = sizeof options,
        .algorithm = run->algorithm->variant,
        .k = run->k,
        .elements = run->options->elements,
        .alpha_given = run->options->alpha_given,
        .alpha = run->options->alpha,
    };
    struct rt_online *online;
    require_ok(rt_online_new(run->trace->racks, &options, &online));
    int status = trace_replay(run->trace, run->progress, serve, online);
    run->totals = *rt_online_totals(online);
    rt_online_free(online);
    return status;
}
